package cairn.fs.operation;

import static cairn.api.fs.FileError.NOT_DIRECTORY;
import static cairn.api.fs.FileError.STALE;

import cairn.api.fs.Attributes;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.fs.directory.Directory;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Inode.Small;
import cairn.fs.volume.StagedFile;
import cairn.fs.volume.Transaction;

/** One run of one operation: who asks, and the transaction in which it is answered. */
public record Context(Transaction transaction, Credentials caller, Surroundings surroundings) {
  static void require(boolean condition, FileError otherwise) {
    if (!condition) {
      throw new FileException(otherwise);
    }
  }

  StagedFile file(long number) {
    return transaction.file(number);
  }

  /** The file that a handle stands for. */
  public StagedFile file(Handle handle) {
    require(handle.volumeId() == volumeId(), FileError.CROSS_DEVICE);
    require(handle.snapshotId() == 0 && handle.inode() > 0 && handle.inode() < Blocks.END, STALE);
    StagedFile file = file(handle.inode());
    Inode inode = file.inode();
    require(inode.isVisible() && inode.get(Field.GENERATION) == handle.generation(), STALE);
    return file;
  }

  /** A regular file whose data the caller may read or write. */
  StagedFile regularFile(Handle handle, Right right) {
    StagedFile file = file(handle);
    requireRegular(file.inode());
    require(Permissions.allowsData(caller, file.inode(), right), FileError.ACCESS_DENIED);
    return file;
  }

  static void requireRegular(Inode inode) {
    require(!inode.isDirectory(), FileError.IS_DIRECTORY);
    require(inode.type() == FileType.REGULAR, FileError.INVALID);
  }

  Directory directory(Handle handle, Right right) {
    Inode inode = file(handle).inode();
    require(inode.isDirectory(), NOT_DIRECTORY);
    requireRight(inode, right);
    return directory(inode.number());
  }

  Directory directory(long number) {
    return new Directory(transaction, number);
  }

  void requireRight(Inode inode, Right right) {
    require(Permissions.allows(caller, inode, right), FileError.ACCESS_DENIED);
  }

  long now() {
    return Times.toNanos(surroundings.now());
  }

  /** Records a change to a file's attributes, and returns the inode to make it in. */
  Inode touch(StagedFile file) {
    Inode inode = file.edit();
    inode.set(Field.CHANGED, Times.after(inode.get(Field.CHANGED), now()));
    inode.set(Field.CHANGE, surroundings.nextStamp());
    inode.setFlag(Inode.EXCLUSIVE_FLAG, false);
    return inode;
  }

  /** Records a change to a file's contents. */
  Inode touchContents(StagedFile file) {
    Inode inode = touch(file);
    inode.set(Field.MODIFIED, inode.get(Field.CHANGED));
    return inode;
  }

  Reply.Change change(Attributes before, StagedFile file) {
    return new Reply.Change(before, attributes(file));
  }

  Attributes attributes(StagedFile file) {
    return attributes(file.inode());
  }

  Attributes attributes(Inode inode) {
    return new Attributes(
        new Handle(volumeId(), 0, inode.number(), inode.get(Field.GENERATION)),
        inode.type(),
        inode.mode(),
        inode.get(Small.LINKS),
        inode.get(Small.UID),
        inode.get(Small.GID),
        inode.sizeBytes(),
        usedBytes(inode),
        inode.get(Field.DEVICE),
        Times.toInstant(inode.get(Field.ACCESSED)),
        Times.toInstant(inode.get(Field.MODIFIED)),
        Times.toInstant(inode.get(Field.CHANGED)),
        Times.toInstant(inode.get(Field.CREATED)),
        inode.get(Field.CHANGE));
  }

  /** Inline data counts as its inode, or programs that look for sparse files would skip it. */
  private static long usedBytes(Inode inode) {
    boolean inline = inode.has(Inode.INLINE_FLAG) && inode.sizeBytes() > 0;
    return inline ? Inode.BYTES : inode.get(Field.BLOCKS) * Blocks.BYTES;
  }

  private long volumeId() {
    return transaction.view().label().id();
  }
}
