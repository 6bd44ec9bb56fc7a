package cairn.fs.operation;

import static cairn.fs.operation.Context.require;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.storage.Luns;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.ReservedInodes;
import cairn.fs.tree.Key;
import cairn.fs.tree.KeyTree;
import cairn.fs.volume.StagedFile;
import java.util.List;

/** The flags of files, and the index of those that are LUNs. */
public final class FlagOperations {
  private FlagOperations() {}

  static Reply.Change set(Context context, FileRequest.SetFlags request) {
    StagedFile file = context.file(request.handle());
    require(Permissions.isRoot(context.caller()), FileError.NOT_OWNER);
    Attributes before = context.attributes(file);
    request.clear().forEach(flag -> set(context, file, flag, false));
    request.set().forEach(flag -> set(context, file, flag, true));
    return context.change(before, file);
  }

  static Reply.Change copyAttributes(Context context, FileRequest.CopyAttributes request) {
    StagedFile file = context.file(request.handle());
    require(context.role() == Role.MIRROR, FileError.NOT_OWNER);
    Attributes before = context.attributes(file);
    Attributes from = request.from();
    for (FileFlag flag : FileFlag.values()) {
      set(context, file, flag, from.flags().contains(flag));
    }
    Inode inode = context.touch(file);
    inode.setMode(from.mode() & Permissions.MODE_MASK);
    if (!inode.has(Inode.STREAM_FLAG)) {
      inode.set(Inode.Small.UID, from.uid());
      inode.set(Inode.Small.GID, from.gid());
      Streams.followOwner(context, inode);
    }
    inode.set(Inode.Small.DOS_ATTRIBUTES, from.dosAttributes());
    inode.set(Field.ACCESSED, Times.toNanos(from.accessed()));
    inode.set(Field.MODIFIED, Times.toNanos(from.modified()));
    inode.set(Field.CHANGED, Times.toNanos(from.changed()));
    inode.set(Field.CREATED, Times.toNanos(from.created()));
    return context.change(before, file);
  }

  /** The LUNs that clients can see. */
  public static List<Handle> luns(Context context) {
    return index(context).stream()
        .map(key -> context.attributes(context.file(key.first())).handle())
        .toList();
  }

  /** Hears that an inode is being freed. */
  static void forget(Context context, Inode inode) {
    if (inode.has(Inode.LUN_FLAG)) {
      new KeyTree(context.file(ReservedInodes.LUNS), 0).remove(new Key(inode.number(), 0, 0));
    }
  }

  private static void set(Context context, StagedFile file, FileFlag flag, boolean value) {
    Inode inode = file.inode();
    if (inode.has(Inode.bit(flag)) == value) {
      return;
    }
    require(!inode.has(Inode.STREAM_FLAG), FileError.INVALID);
    if (flag != FileFlag.WRITE_IN_PLACE || inode.type() != FileType.DIRECTORY) {
      Context.requireRegular(inode);
    }
    if (flag == FileFlag.LUN && value) {
      addLun(context, inode);
    } else if (flag == FileFlag.LUN) {
      forget(context, inode);
    }
    context.touch(file).setFlag(Inode.bit(flag), value);
  }

  private static void addLun(Context context, Inode inode) {
    if (index(context).size() >= Luns.MAX_PER_VOLUME) {
      throw new FileException(
          FileError.NO_SPACE, "a volume can have at most " + Luns.MAX_PER_VOLUME + " LUNs");
    }
    context.file(ReservedInodes.LUNS).asKeyTreeToFill().add(new Key(inode.number(), 0, 0));
  }

  private static List<Key> index(Context context) {
    return new KeyTree(context.file(ReservedInodes.LUNS), 0)
        .between(Key.LOWEST, Key.highestWith(Long.MAX_VALUE));
  }
}
