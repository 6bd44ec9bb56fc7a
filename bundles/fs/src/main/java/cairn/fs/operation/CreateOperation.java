package cairn.fs.operation;

import static cairn.api.fs.FileError.EXISTS;
import static cairn.api.fs.FileError.INVALID;
import static cairn.fs.operation.Context.require;

import cairn.api.coherence.Change;
import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.fs.directory.Directory;
import cairn.fs.directory.DirectoryEntry;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Inode.Small;
import cairn.fs.tree.Key;
import cairn.fs.volume.StagedFile;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Makes a file of any type. */
final class CreateOperation {
  private CreateOperation() {}

  static Reply.Linked create(Context context, FileRequest.Create request) {
    Directory directory = context.directory(request.handle(), Right.EXECUTE);
    NameRules.checkEntry(context, request.name(), EXISTS);
    Attributes before = context.attributes(directory.file());
    DirectoryEntry existing = directory.find(request.name(), request.ignoreCase());
    StagedFile file =
        existing == null
            ? createNew(context, directory, request)
            : reuse(context, context.file(existing.inode()), request);
    return new Reply.Linked(context.attributes(file), context.change(before, directory.file()));
  }

  /** An inode with the default mode of its type, owned by root, and with no name. */
  static Inode newInode(long number, FileType type, long generation, long now) {
    Inode inode = Inode.of(number, type);
    inode.setMode(
        switch (type) {
          case DIRECTORY -> 0755;
          case SYMBOLIC_LINK -> 0777;
          default -> 0644;
        });
    inode.setFlag(Inode.INLINE_FLAG, type == FileType.REGULAR || type == FileType.SYMBOLIC_LINK);
    inode.set(Small.DOS_ATTRIBUTES, type == FileType.REGULAR ? Attributes.ARCHIVE : 0);
    inode.set(Field.GENERATION, generation);
    inode.set(Field.CHANGE, generation);
    inode.set(Field.ACCESSED, now);
    inode.set(Field.MODIFIED, now);
    inode.set(Field.CHANGED, now);
    inode.set(Field.CREATED, now);
    return inode;
  }

  private static StagedFile reuse(Context context, StagedFile file, FileRequest.Create request) {
    Inode inode = file.inode();
    if (request.what() instanceof NewFile.Exclusive(long verifier)) {
      require(inode.has(Inode.EXCLUSIVE_FLAG) && inode.get(Field.VERIFIER) == verifier, EXISTS);
      return file;
    }
    require(request.what().equals(new NewFile.Regular(true)), EXISTS);
    require(inode.type() == FileType.REGULAR, EXISTS);
    Long size = request.attributes().sizeBytes();
    if (size != null) {
      AttributeOperations.set(context, file, NewAttributes.NONE.withSize(size));
    }
    return file;
  }

  private static StagedFile createNew(
      Context context, Directory directory, FileRequest.Create request) {
    Inode parent = directory.file().inode();
    boolean stream = parent.has(Inode.STREAM_FLAG);
    if (stream) {
      require(request.what() instanceof NewFile.Regular, INVALID);
      Streams.requireRoom(context, directory);
    } else {
      require(
          context.rights().allowsAdding(parent, request.what() instanceof NewFile.Directory),
          FileError.ACCESS_DENIED);
    }
    FileType type = typeOf(context, request.what());
    long number = InodeMap.allocate(context.transaction());
    Inode inode = newInode(number, type, context.nextStamp(), context.now());
    boolean inherits = (parent.mode() & Permissions.SET_GID) != 0;
    inode.set(Small.UID, context.caller().uid());
    inode.set(Small.GID, inherits ? parent.get(Small.GID) : context.caller().gid());
    inode.set(Small.QTREE, parent.get(Small.QTREE));
    boolean markable = type == FileType.REGULAR || type == FileType.DIRECTORY;
    inode.setFlag(Inode.WRITE_IN_PLACE_FLAG, markable && parent.has(Inode.WRITE_IN_PLACE_FLAG));
    StagedFile file = context.file(number);
    file.create(inode);
    if (stream) {
      Streams.belongTo(inode, Streams.fileOf(context, parent));
      inode.set(Field.PARENT, parent.number());
    }
    AttributeOperations.set(context, file, applicable(request.attributes(), type, stream));
    if (request.attributes().acl() == null
        && type != FileType.SYMBOLIC_LINK
        && context.role() != Role.MIRROR) {
      inherit(context, parent, file, request.attributes().mode());
    }
    if (inherits && type == FileType.DIRECTORY) {
      inode.setMode(inode.mode() | Permissions.SET_GID);
    }
    fill(file, request.what());
    long cookie = directory.add(request.name(), number, type);
    new Links(context).addFirst(new Key(number, directory.number(), cookie));
    context.touchContents(directory.file());
    context
        .transaction()
        .note(
            new Change.Added(
                new Change.Entry(
                    directory.number(), request.name(), number, type == FileType.DIRECTORY)));
    return file;
  }

  private static void inherit(
      Context context, Inode parent, StagedFile file, @Nullable Integer mode) {
    Acl above = Acls.of(context, parent);
    Acl acl = above == null ? null : AclRules.inherited(above, file.inode());
    if (acl != null) {
      Acls.set(
          context,
          file,
          mode != null && ModeRules.overrules(mode, acl, file.inode())
              ? ModeRules.overlay(acl, file.inode(), mode)
              : acl);
    }
  }

  /** Some clients send a size with every type. Making a stream sets nothing of its file. */
  private static NewAttributes applicable(NewAttributes values, FileType type, boolean stream) {
    Long size = values.sizeBytes();
    if (stream) {
      return size == null ? NewAttributes.NONE : NewAttributes.NONE.withSize(size);
    }
    return type == FileType.REGULAR ? values : values.withoutSize();
  }

  private static FileType typeOf(Context context, NewFile what) {
    return switch (what) {
      case NewFile.Regular _, NewFile.Exclusive _ -> FileType.REGULAR;
      case NewFile.Directory _ -> FileType.DIRECTORY;
      case NewFile.SymbolicLink(byte[] target) -> {
        require(target.length > 0, INVALID);
        require(target.length <= FileService.MAX_LINK_TARGET_BYTES, FileError.NAME_TOO_LONG);
        yield FileType.SYMBOLIC_LINK;
      }
      case NewFile.Special(FileType type, long _) -> {
        require(isDevice(type) || type == FileType.FIFO || type == FileType.SOCKET, INVALID);
        require(!isDevice(type) || Permissions.isRoot(context.caller()), FileError.NOT_OWNER);
        yield type;
      }
    };
  }

  private static void fill(StagedFile file, NewFile what) {
    switch (what) {
      case NewFile.Exclusive(long verifier) -> {
        file.edit().setFlag(Inode.EXCLUSIVE_FLAG, true);
        file.edit().set(Field.VERIFIER, verifier);
      }
      case NewFile.SymbolicLink(byte[] target) ->
          new Contents(file).write(0, MemorySegment.ofArray(target));
      case NewFile.Special(FileType type, long device) ->
          file.edit().set(Field.DEVICE, isDevice(type) ? device : 0);
      case NewFile.Regular _, NewFile.Directory _ -> {}
    }
  }

  private static boolean isDevice(FileType type) {
    return type == FileType.BLOCK_DEVICE || type == FileType.CHARACTER_DEVICE;
  }
}
