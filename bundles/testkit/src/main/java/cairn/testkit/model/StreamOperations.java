package cairn.testkit.model;

import static cairn.api.fs.FileError.ACCESS_DENIED;
import static cairn.api.fs.FileError.EXISTS;
import static cairn.api.fs.FileError.FILE_TOO_LARGE;
import static cairn.api.fs.FileError.INVALID;
import static cairn.api.fs.FileError.NOT_FOUND;
import static cairn.api.fs.FileError.NO_SPACE;
import static cairn.api.fs.FileService.MAX_FILE_BYTES;
import static cairn.testkit.model.Mismatch.same;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The requests on named streams. Each has the rights of the streams' file, and claims all of it.
 */
final class StreamOperations {
  /** Draws an operation on one stream of a file. */
  @FunctionalInterface
  private interface Source {
    Operation<?> draw(Picker pick, Node file, FileName name);
  }

  private StreamOperations() {}

  static void addTo(Workload workload) {
    workload.add(2, StreamOperations::open);
    workload.add(4, StreamOperations::create);
    workload.add(6, onOne(StreamOperations::write));
    workload.add(1, onOne(StreamOperations::truncate));
    workload.add(2, onOne(StreamOperations::read));
    workload.add(1, onOne(StreamOperations::rename));
    workload.add(1, onOne((pick, file, name) -> remove(pick.caller(), file, name)));
    workload.add(0.3, onOne(StreamOperations::escape));
    if (workload.profile.sharing()) {
      workload.add(1, onOne(StreamOperations::cloneOwnFile));
    }
  }

  /** If there is no stream yet, one is made instead. If there is too much data, one is removed. */
  private static Workload.Source onOne(Source source) {
    return pick -> {
      Node file = pick.node(node -> !node.streamsByName().isEmpty());
      if (file.streamsByName().isEmpty()) {
        return create(pick);
      }
      FileName name = pick.dice.among(List.copyOf(file.streamsByName().keySet()));
      return pick.model.storedBytes() > pick.profile.mostBytes() && pick.dice.percent(80)
          ? remove(Credentials.ROOT, file, name)
          : source.draw(pick, file, name);
    };
  }

  private static NamedStreams streams(Node file) {
    return Objects.requireNonNull(file.streams);
  }

  private static Operation<?> open(Picker pick) {
    Node file = pick.any();
    Credentials who = pick.caller();
    boolean create = pick.dice.percent(85);
    var operation =
        Operation.request(who, new FileRequest.Streams(file.handle, create))
            .claims(Claim.whole(file, true))
            .refusedIf(!file.isRegular() && !file.isDirectory(), INVALID);
    if (file.streams != null) {
      return operation.expects(
          reply -> same("the directory", streams(file).directory(), reply.handle()));
    }
    Handle unknown = Model.unknownHandle(pick.dice.anyLong());
    return operation
        .refusedIf(!create, NOT_FOUND)
        .refusedIf(!Permissions.mayWrite(who, file), ACCESS_DENIED)
        .needs(0)
        .changesByReply(
            (model, reply) -> {
              model.own(file).attach(new NamedStreams(reply == null ? unknown : reply.handle()));
              model.own(file).attributesChanged();
            });
  }

  /** A change to a stream, or to its name, is one to the contents of its file. */
  private static <R> Operation<R> change(
      Credentials who,
      Node file,
      FileRequest<R> request,
      BiConsumer<NamedStreams, @Nullable R> effect) {
    return Operation.request(who, request)
        .claims(Claim.whole(file, true))
        .refusedIf(!Permissions.mayWrite(who, file), ACCESS_DENIED)
        .changesByReply(
            (model, reply) -> {
              effect.accept(streams(model.own(file)), reply);
              model.own(file).contentsChanged();
            });
  }

  private static <R> Operation<R> edit(
      Picker pick, Node file, FileName name, FileRequest<R> request, Consumer<Node> effect) {
    return change(pick.caller(), file, request, (all, _) -> effect.accept(all.get(name)));
  }

  private static Operation<?> create(Picker pick) {
    Node file = pick.node(node -> node.streams != null);
    if (file.streams == null) {
      return open(pick);
    }
    FileName name = pick.nameAmong(file.streamsByName().keySet(), 10);
    boolean ignoreCase = pick.dice.percent(50);
    boolean regular = !pick.wrong();
    NewFile what = regular ? new NewFile.Regular(false) : new NewFile.Directory();
    var request =
        new FileRequest.Create(
            streams(file).directory(), name, what, NewAttributes.NONE, ignoreCase);
    Handle unknown = Model.unknownHandle(pick.dice.anyLong());
    Operation<Reply.Linked> operation =
        change(
            pick.caller(),
            file,
            request,
            (all, reply) -> {
              Handle handle = reply == null ? unknown : reply.file().handle();
              all.byName().put(name, new Node(handle, FileType.REGULAR));
            });
    Names.vet(operation, name);
    boolean taken = !Names.matches(file.streamsByName().keySet(), name, ignoreCase).isEmpty();
    return operation
        .refusedIf(taken || Names.isDots(name), EXISTS)
        .refusedIf(!regular, INVALID)
        .refusedIf(file.streamsByName().size() == FileService.MAX_STREAMS, NO_SPACE)
        .needs(0);
  }

  private static Operation<?> write(Picker pick, Node file, FileName name) {
    Node stream = streams(file).get(name);
    byte[] data = pick.data();
    long offsetBytes = pick.offset(stream);
    boolean stable = !pick.dice.percent(pick.profile.unstablePercent());
    var request =
        new FileRequest.Write(stream.handle, offsetBytes, ByteBuffer.wrap(data.clone()), stable);
    var operation =
        edit(pick, file, name, request, own -> own.write(offsetBytes, data))
            .refusedIf(offsetBytes + data.length > MAX_FILE_BYTES, FILE_TOO_LARGE)
            .needs(data.length);
    return stable ? operation : operation.unstable(stream);
  }

  private static Operation<?> truncate(Picker pick, Node file, FileName name) {
    Node stream = streams(file).get(name);
    long sizeBytes = Math.min(pick.offset(stream), MAX_FILE_BYTES);
    var request =
        new FileRequest.SetAttributes(stream.handle, NewAttributes.NONE.withSize(sizeBytes), null);
    return edit(pick, file, name, request, own -> own.resize(sizeBytes))
        .needs(sizeBytes < stream.sizeBytes ? -1 : 0);
  }

  private static Operation<?> cloneOwnFile(Picker pick, Node file, FileName name) {
    Node contents = file.copy();
    var request =
        new FileRequest.CloneFile(
            streams(file).directory(), name, file.handle, true, NewAttributes.NONE);
    Operation<Reply.Linked> operation =
        change(
            Credentials.ROOT,
            file,
            request,
            (all, _) -> {
              all.get(name).resize(0);
              all.get(name).data.copyFrom(contents.data);
              all.get(name).sizeBytes = contents.sizeBytes;
            });
    return DataOperations.onRegular(operation, file).needs(0);
  }

  private static Operation<?> read(Picker pick, Node file, FileName name) {
    return read(pick.caller(), file, name, pick.offset(streams(file).get(name)), pick.length());
  }

  static Operation<?> read(
      Credentials who, Node file, FileName name, long offsetBytes, int lengthBytes) {
    Node stream = streams(file).get(name);
    byte[] into = new byte[lengthBytes];
    int expectedBytes = Math.clamp(stream.sizeBytes - offsetBytes, 0, lengthBytes);
    return Operation.request(
            who, new FileRequest.Read(stream.handle, offsetBytes, ByteBuffer.wrap(into)))
        .claims(Claim.whole(file, false))
        .refusedIf(!Permissions.mayRead(who, file), ACCESS_DENIED)
        .expects(reply -> same("the length read", expectedBytes, reply.lengthBytes()))
        .expects(
            _ ->
                ReadOperations.checkBytes(
                    stream, offsetBytes, expectedBytes, Arrays.copyOf(into, expectedBytes)));
  }

  private static Operation<?> rename(Picker pick, Node file, FileName name) {
    FileName toName = pick.nameAmong(file.streamsByName().keySet(), 40);
    if (toName.equals(name)) {
      return read(pick, file, name);
    }
    Handle directory = streams(file).directory();
    Operation<Reply.Renamed> operation =
        change(
            pick.caller(),
            file,
            new FileRequest.Rename(directory, name, directory, toName),
            (all, _) -> {
              all.byName().put(toName, all.get(name));
              all.byName().remove(name);
            });
    Names.vet(operation, toName);
    return operation.refusedIf(Names.isDots(toName), INVALID).needs(0);
  }

  static Operation<?> remove(Credentials who, Node file, FileName name) {
    var request = new FileRequest.Remove(streams(file).directory(), name, false);
    return change(who, file, request, (all, _) -> all.byName().remove(name));
  }

  /** A stream never gets an ordinary name, nor streams of its own. */
  private static Operation<?> escape(Picker pick, Node file, FileName name) {
    Handle root = pick.model.volumeOf(file).root;
    Handle stream = streams(file).get(name).handle;
    FileName unused = FileName.of("escaped");
    List<FileRequest<?>> requests =
        List.of(
            new FileRequest.Link(root, unused, stream),
            new FileRequest.Rename(streams(file).directory(), name, root, unused),
            new FileRequest.Streams(stream, true));
    return Operation.request(Credentials.ROOT, pick.dice.among(requests))
        .claims(Claim.whole(file, false))
        .refusedIf(true, INVALID);
  }
}
