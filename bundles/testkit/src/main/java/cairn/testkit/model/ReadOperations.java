package cairn.testkit.model;

import static cairn.api.fs.FileError.ACCESS_DENIED;
import static cairn.api.fs.FileError.INVALID;
import static cairn.api.fs.FileError.NOT_DIRECTORY;
import static cairn.api.fs.FileError.NOT_FOUND;
import static cairn.api.fs.FileError.STALE;
import static cairn.testkit.model.Mismatch.require;
import static cairn.testkit.model.Mismatch.same;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The requests that change nothing. */
final class ReadOperations {
  private ReadOperations() {}

  static void addTo(Workload workload) {
    workload.add(2, ReadOperations::getAttributes);
    workload.add(1, ReadOperations::access);
    workload.add(3, ReadOperations::lookup);
    workload.add(2, ReadOperations::readDirectory);
    workload.add(1, ReadOperations::readLink);
    workload.add(8, ReadOperations::read);
    workload.add(2, ReadOperations::seek);
    workload.add(1, ReadOperations::getSpace);
    workload.add(2, ReadOperations::stale);
  }

  private static Operation<?> getAttributes(Picker pick) {
    Node node = pick.any();
    return Operation.request(pick.caller(), new FileRequest.GetAttributes(node.handle))
        .claims(Claim.whole(node, false))
        .expects(reply -> same("the handle", node.handle, reply.handle()))
        .reports(reply -> reply);
  }

  private static Operation<?> access(Picker pick) {
    Node node = pick.any();
    Credentials who = pick.caller();
    Set<Right> wanted = EnumSet.allOf(Right.class);
    wanted.removeIf(_ -> pick.dice.percent(30));
    Set<Right> granted = new HashSet<>(wanted);
    granted.removeIf(right -> !Permissions.has(who, node, right));
    granted.removeIf(right -> right == Right.WRITE && pick.model.isGuarded(node));
    return Operation.request(who, new FileRequest.Access(node.handle, wanted))
        .claims(Claim.identity(node))
        .expects(reply -> same("what is granted", granted, reply.rights()));
  }

  private static Operation<?> lookup(Picker pick) {
    Node directory = pick.directory();
    FileName name = pick.name(directory, 50);
    return lookup(pick.model, pick.caller(), directory, name, pick.dice.percent(40));
  }

  static Operation<?> lookup(
      Model now, Credentials who, Node directory, FileName name, boolean ignoreCase) {
    Set<Handle> answers = answers(directory, name, ignoreCase);
    var operation =
        Operation.request(who, new FileRequest.Lookup(directory.handle, name, ignoreCase))
            .claims(Claim.identity(directory), Claim.name(directory, name, false))
            .refusedIf(!directory.isDirectory(), NOT_DIRECTORY)
            .refusedIf(!Permissions.has(who, directory, Right.EXECUTE), ACCESS_DENIED)
            .refusedIf(answers.isEmpty(), NOT_FOUND)
            .expects(reply -> require(answers.contains(reply.file().handle()), "wrong file found"))
            .reports(Reply.Found::file);
    answers.forEach(handle -> operation.claims(Claim.whole(now.node(handle), false)));
    Names.vet(operation, name);
    return operation;
  }

  private static Set<Handle> answers(Node directory, FileName name, boolean ignoreCase) {
    if (Names.isDots(name)) {
      return Set.of(name.equals(Names.DOT) ? directory.handle : directory.parent);
    }
    return Names.matches(directory.entries.keySet(), name, ignoreCase).stream()
        .map(directory.entries::get)
        .collect(Collectors.toSet());
  }

  private static Operation<?> readDirectory(Picker pick) {
    Node directory = pick.directory();
    Credentials who = pick.caller();
    int most = pick.dice.skewed(4096);
    var request = new FileRequest.ReadDirectory(directory.handle, 0, most, pick.dice.percent(50));
    return Operation.request(who, request)
        .claims(Claim.whole(directory, false))
        .refusedIf(!directory.isDirectory(), NOT_DIRECTORY)
        .refusedIf(!Permissions.has(who, directory, Right.READ), ACCESS_DENIED)
        .expects(reply -> checkListing(directory, who, most, reply))
        .reports(Reply.Listing::directory);
  }

  private static void checkListing(Node directory, Credentials who, int most, Reply.Listing reply) {
    List<Reply.Entry> entries = reply.entries();
    require(!entries.isEmpty() && entries.size() <= most, "the listing has the wrong length");
    boolean complete = entries.size() == directory.entries.size() + 2;
    require(complete || !reply.end(), "the listing ends early");
    if (entries.size() < 2) {
      return;
    }
    checkDots(directory, entries);
    boolean maySearch = Permissions.has(who, directory, Right.EXECUTE);
    Set<FileName> seen = new HashSet<>();
    for (Reply.Entry entry : entries.subList(2, entries.size())) {
      Handle handle = directory.entries.get(entry.name());
      require(handle != null && handle.inode() == entry.inode(), "the listing has a wrong entry");
      Long cookie = directory.cookies.get(entry.name());
      require(cookie == null || cookie == entry.cookie(), "an entry has moved");
      require(seen.add(entry.name()), "the listing has a name twice");
      require(maySearch || entry.attributes() == null, "the listing gives attributes away");
    }
  }

  static void checkDots(Node directory, List<Reply.Entry> entries) {
    require(entries.size() >= 2, "a listing lacks its dots");
    same("the first name", Names.DOT, entries.get(0).name());
    same("the inode of .", directory.handle.inode(), entries.get(0).inode());
    same("the second name", Names.DOT_DOT, entries.get(1).name());
    same("the inode of ..", directory.parent.inode(), entries.get(1).inode());
  }

  private static Operation<?> readLink(Picker pick) {
    Node link = pick.wrong() ? pick.any() : pick.node(n -> n.type == FileType.SYMBOLIC_LINK);
    return Operation.request(pick.caller(), new FileRequest.ReadLink(link.handle))
        .claims(Claim.whole(link, false))
        .refusedIf(link.type != FileType.SYMBOLIC_LINK, INVALID)
        .expects(reply -> checkBytes(link, 0, (int) link.sizeBytes, reply.target()))
        .reports(Reply.Target::attributes);
  }

  private static Operation<?> read(Picker pick) {
    Node file = pick.regular();
    return read(pick.caller(), file, pick.offset(file), pick.length());
  }

  static Operation<?> read(Credentials who, Node file, long offsetBytes, int lengthBytes) {
    byte[] into = new byte[lengthBytes];
    Arrays.fill(into, (byte) 0x5a);
    int expectedBytes = Math.clamp(file.sizeBytes - offsetBytes, 0, into.length);
    boolean end = offsetBytes + into.length >= file.sizeBytes;
    var operation =
        Operation.request(
                who, new FileRequest.Read(file.handle, offsetBytes, ByteBuffer.wrap(into)))
            .claims(Claim.identity(file))
            .claims(
                end ? Claim.whole(file, false) : Claim.bytes(file, offsetBytes, into.length, false))
            .refusedIf(!Permissions.mayRead(who, file), ACCESS_DENIED)
            .expects(reply -> same("the length read", expectedBytes, reply.lengthBytes()))
            .expects(reply -> same("the end of the file", end, reply.end()))
            .expects(
                _ ->
                    checkBytes(
                        file, offsetBytes, expectedBytes, Arrays.copyOf(into, expectedBytes)))
            .reports(Reply.Data::attributes);
    return DataOperations.onRegular(operation, file);
  }

  static void checkBytes(Node file, long offsetBytes, int lengthBytes, byte[] found) {
    int wrong = Arrays.mismatch(file.data.read(offsetBytes, lengthBytes), found);
    if (wrong >= 0) {
      throw new Mismatch("wrong bytes were served, from offset " + (offsetBytes + wrong));
    }
  }

  /** The filer may call zeros data, but never data a hole. */
  private static Operation<?> seek(Picker pick) {
    Node file = pick.regular();
    Credentials who = pick.caller();
    long from = Math.min(pick.offset(file), file.sizeBytes);
    boolean hole = pick.dice.percent(50);
    var operation =
        Operation.request(who, new FileRequest.Seek(file.handle, from, hole))
            .claims(Claim.whole(file, false))
            .refusedIf(!Permissions.mayRead(who, file), ACCESS_DENIED)
            .expects(at -> require(from <= at && at <= file.sizeBytes, "Seek leaves its range"))
            .expects(
                at ->
                    require(
                        hole ? file.data.nextNonZero(at) > at : file.data.nextNonZero(from) >= at,
                        "data is taken for a hole"));
    return DataOperations.onRegular(operation, file);
  }

  private static Operation<?> getSpace(Picker pick) {
    Node node = pick.any();
    return Operation.request(pick.caller(), new FileRequest.GetSpace(node.handle))
        .claims(Claim.identity(node))
        .expects(
            reply ->
                require(
                    0 <= reply.availableBytes() && reply.availableBytes() <= reply.totalBytes(),
                    "the available space is out of range"));
  }

  private static Operation<?> stale(Picker pick) {
    Handle handle = pick.stale();
    FileName name = FileName.of("a");
    FileRequest<?> request =
        switch (pick.dice.between(0, 3)) {
          case 0 -> new FileRequest.GetAttributes(handle);
          case 1 -> new FileRequest.Lookup(handle, name, false);
          case 2 -> new FileRequest.Write(handle, 0, ByteBuffer.allocate(9), true);
          default ->
              new FileRequest.Create(handle, name, new NewFile.Directory(), NewAttributes.NONE);
        };
    return Operation.request(Credentials.ROOT, request).refusedIf(true, STALE);
  }
}
