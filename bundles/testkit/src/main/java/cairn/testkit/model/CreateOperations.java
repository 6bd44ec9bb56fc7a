package cairn.testkit.model;

import static cairn.api.fs.FileError.EXISTS;
import static cairn.api.fs.FileError.NAME_TOO_LONG;
import static cairn.api.fs.FileError.NOT_OWNER;
import static cairn.testkit.model.Mismatch.same;

import cairn.api.fs.Acl;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** The requests that make files. */
final class CreateOperations {
  private static final List<FileType> SPECIAL =
      List.of(FileType.BLOCK_DEVICE, FileType.CHARACTER_DEVICE, FileType.FIFO, FileType.SOCKET);

  private CreateOperations() {}

  static void addTo(Workload workload) {
    workload.add(workload.profile.crowdPercent() > 50 ? 200 : 16, CreateOperations::any);
    workload.add(2, CreateOperations::again);
  }

  static Operation<?> any(Picker pick) {
    if (pick.model.nodes.size() >= pick.profile.mostFiles()) {
      return NameOperations.remove(pick);
    }
    Dice dice = pick.dice;
    NewFile what =
        switch (dice.between(0, 9)) {
          case 0, 1 -> new NewFile.Directory();
          case 2 -> new NewFile.SymbolicLink(target(pick));
          case 3 -> special(dice);
          case 4 -> new NewFile.Exclusive(dice.anyLong());
          default -> new NewFile.Regular(false);
        };
    Node directory = pick.directory();
    NewAttributes values = NewAttributes.NONE.withMode(pick.mode());
    values = pick.asWindows(10) ? values.withAcl(AclOperations.any(dice)) : values;
    var request =
        new FileRequest.Create(
            directory.handle, pick.name(directory, 3), what, values, pick.asWindows(50));
    return create(dice, pick.caller(), directory, request);
  }

  private static byte[] target(Picker pick) {
    int most = FileService.MAX_LINK_TARGET_BYTES;
    byte[] target =
        new byte[pick.wrong() ? most + pick.dice.between(0, 1) : pick.dice.skewed(most)];
    Arrays.fill(target, (byte) pick.dice.between('a', 'z'));
    return target;
  }

  private static NewFile special(Dice dice) {
    FileType type = dice.among(SPECIAL);
    return new NewFile.Special(type, isDevice(type) ? dice.anyLong() : 0);
  }

  private static boolean isDevice(FileType type) {
    return type == FileType.BLOCK_DEVICE || type == FileType.CHARACTER_DEVICE;
  }

  static Operation<Reply.Linked> create(
      Dice dice, Credentials who, Node directory, FileName name, NewFile what, int mode) {
    var request =
        new FileRequest.Create(directory.handle, name, what, NewAttributes.NONE.withMode(mode));
    return create(dice, who, directory, request);
  }

  private static Operation<Reply.Linked> create(
      Dice dice, Credentials who, Node directory, FileRequest.Create request) {
    Handle unknown = Model.unknownHandle(dice.anyLong());
    FileName name = request.name();
    NewFile what = request.what();
    int mode = Objects.requireNonNull(request.attributes().mode());
    Acl acl = request.attributes().acl();
    return NameOperations.adding(who, request, directory, name)
        .refusedIf(isDevice(typeOf(what)) && !Permissions.isRoot(who), NOT_OWNER)
        .refusedIf(
            what instanceof NewFile.SymbolicLink(byte[] target)
                && target.length > FileService.MAX_LINK_TARGET_BYTES,
            NAME_TOO_LONG)
        .changesByReply(
            (model, reply) -> {
              Handle handle = reply == null ? unknown : reply.file().handle();
              Node parent = model.own(directory);
              Node node = newNode(handle, who, parent, what, mode);
              node.protect(acl == null ? node.acl : acl);
              model.link(parent, name, node);
            })
        .reports(Reply.Linked::file)
        .reports(reply -> reply.directory().after());
  }

  private static FileType typeOf(NewFile what) {
    return switch (what) {
      case NewFile.Regular _, NewFile.Exclusive _ -> FileType.REGULAR;
      case NewFile.Directory _ -> FileType.DIRECTORY;
      case NewFile.SymbolicLink _ -> FileType.SYMBOLIC_LINK;
      case NewFile.Special special -> special.type();
    };
  }

  static Node newNode(Handle handle, Credentials who, Node parent, NewFile what, int mode) {
    Node node = new Node(handle, typeOf(what));
    boolean inherits = (parent.mode & Permissions.SET_GID) != 0;
    node.qtree = parent.qtree;
    if (parent.isMarked() && (node.isRegular() || node.isDirectory())) {
      node.flags = Set.of(FileFlag.WRITE_IN_PLACE);
    }
    node.uid = who.uid();
    node.gid = inherits ? parent.gid : who.gid();
    boolean keepsGroup = Permissions.isRoot(who) || Permissions.inGroup(who, node.gid);
    node.mode = keepsGroup ? mode : mode & ~Permissions.SET_GID;
    switch (what) {
      case NewFile.Directory _ -> {
        node.links = 1;
        node.mode |= inherits ? Permissions.SET_GID : 0;
      }
      case NewFile.SymbolicLink link -> {
        node.data.write(0, link.target());
        node.sizeBytes = link.target().length;
      }
      case NewFile.Special special -> node.device = special.device();
      case NewFile.Exclusive exclusive -> node.verifier = exclusive.verifier();
      case NewFile.Regular _ -> {}
    }
    if (parent.acl != null && node.type != FileType.SYMBOLIC_LINK) {
      node.protect(AccessLists.inherit(parent.acl, node, mode));
    }
    return node;
  }

  /** A create that finds its file: the retry of an exclusive one, or one that may reuse. */
  private static Operation<?> again(Picker pick) {
    Node directory = pick.node(node -> !node.entries.isEmpty());
    FileName name = pick.name(directory, 100);
    Node file = pick.model.child(directory, name);
    if (file == null) {
      return any(pick);
    }
    Long verifier = file.verifier;
    NewFile what = verifier == null ? new NewFile.Regular(true) : new NewFile.Exclusive(verifier);
    long sizeBytes = pick.dice.upTo(file.sizeBytes);
    var request =
        new FileRequest.Create(
            directory.handle,
            name,
            what,
            verifier == null ? NewAttributes.NONE.withSize(sizeBytes) : NewAttributes.NONE);
    var operation =
        Operation.request(Credentials.ROOT, request)
            .claims(Claim.identity(directory), Claim.name(directory, name, false))
            .claims(Claim.whole(file, true))
            .refusedIf(!file.isRegular(), EXISTS)
            .needs(0)
            .expects(reply -> same("the file", file.handle, reply.file().handle()))
            .reports(Reply.Linked::file);
    return verifier == null
        ? operation.changes(model -> model.own(file).resize(sizeBytes))
        : operation;
  }
}
