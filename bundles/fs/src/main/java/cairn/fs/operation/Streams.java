package cairn.fs.operation;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Right;
import cairn.fs.directory.Directory;
import cairn.fs.directory.DirectoryEntry;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Inode.Small;
import cairn.fs.volume.StagedFile;
import java.util.ArrayList;
import java.util.List;

/**
 * Named streams. They are regular files in a directory that has no name: its parent is the file
 * that they belong to, and they go when that does.
 */
final class Streams {
  private Streams() {}

  /**
   * The file that a stream or a directory of streams belongs to; any other inode is its own.
   * Streams that damage has kept from going with their file are stale, whatever has its number now.
   */
  static Inode fileOf(Context context, Inode inode) {
    if (!inode.has(Inode.STREAM_FLAG)) {
      return inode;
    }
    Inode directory = inode.isDirectory() ? inode : context.file(inode.get(Field.PARENT)).inode();
    Inode file = context.file(directory.get(Field.PARENT)).inode();
    Context.require(file.get(Field.STREAMS) == directory.number(), FileError.STALE);
    return file;
  }

  static Attributes open(Context context, FileRequest.Streams request) {
    StagedFile file = context.file(request.handle());
    Inode inode = file.inode();
    boolean canHave = inode.isDirectory() || inode.type() == FileType.REGULAR;
    Context.require(canHave && !inode.has(Inode.STREAM_FLAG), FileError.INVALID);
    if (inode.get(Field.STREAMS) == 0) {
      Context.require(request.create(), FileError.NOT_FOUND);
      Context.require(context.rights().allowsData(inode, Right.WRITE), FileError.ACCESS_DENIED);
      long number = InodeMap.allocate(context.transaction());
      Inode directory =
          CreateOperation.newInode(number, FileType.DIRECTORY, context.nextStamp(), context.now());
      belongTo(directory, inode);
      directory.set(Small.LINKS, 2);
      directory.set(Field.PARENT, inode.number());
      context.file(number).create(directory);
      context.touch(file).set(Field.STREAMS, number);
    }
    return context.attributes(context.file(file.inode().get(Field.STREAMS)));
  }

  /** Makes a stream, or their directory, of a new inode. Its space counts as its file's does. */
  static void belongTo(Inode inode, Inode file) {
    inode.setFlag(Inode.STREAM_FLAG, true);
    for (Small field : List.of(Small.UID, Small.GID, Small.QTREE)) {
      inode.set(field, file.get(field));
    }
  }

  /** Refuses a stream beyond the limit, which keeps the removal of a file to one transaction. */
  static void requireRoom(Context context, Directory directory) {
    if (all(directory).size() >= FileService.MAX_STREAMS) {
      throw new FileException(
          FileError.NO_SPACE, "a file has at most " + FileService.MAX_STREAMS + " named streams");
    }
    context.requireRight(directory.file().inode(), Right.WRITE);
  }

  /** Has a file's streams count for its present owner and group. */
  static void followOwner(Context context, Inode file) {
    for (Inode inode : inodes(context, file)) {
      if (inode.get(Small.UID) != file.get(Small.UID)
          || inode.get(Small.GID) != file.get(Small.GID)) {
        belongTo(context.file(inode.number()).edit(), file);
      }
    }
  }

  /** Frees the streams of a file that is being freed. What damage has cut off stays taken. */
  static void forget(Context context, Inode file) {
    for (Inode inode : inodes(context, file)) {
      InodeMap.free(context.transaction(), inode);
    }
  }

  /**
   * A file's streams, in the order of their inodes, and their directory; none if any of them is
   * damaged.
   */
  private static List<Inode> inodes(Context context, Inode file) {
    long number = file.get(Field.STREAMS);
    List<Inode> inodes = new ArrayList<>();
    try {
      if (number != 0) {
        all(context.directory(number)).stream()
            .mapToLong(DirectoryEntry::inode)
            .sorted()
            .forEach(stream -> inodes.add(context.file(stream).inode()));
        inodes.add(context.file(number).inode());
      }
    } catch (DamagedException _) {
      return List.of();
    }
    return inodes;
  }

  private static List<DirectoryEntry> all(Directory directory) {
    List<DirectoryEntry> entries = new ArrayList<>();
    directory.list(0, Integer.MAX_VALUE, true, entries);
    return entries;
  }
}
