package cairn.fs.operation;

import static cairn.api.fs.FileError.NOT_DIRECTORY;
import static cairn.api.fs.FileError.STALE;

import cairn.api.coherence.AccessArbiter;
import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.fs.directory.Directory;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.volume.StagedFile;
import cairn.fs.volume.Transaction;
import cairn.fs.volume.VolumeView;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One run of one operation: who asks, and the transaction in which it is answered.
 *
 * @param openInode the file for which the caller's open has been granted rights; 0 for none
 */
public record Context(
    Transaction transaction, Caller who, Surroundings surroundings, long openInode) {
  Credentials caller() {
    return who.credentials();
  }

  public Role role() {
    return Role.of(who);
  }

  Rights rights() {
    return new Rights(this);
  }

  /** The same, with the caller's grant for this file. */
  Context opened(@Nullable Handle file) {
    return who.granted() == 0 || file == null
        ? this
        : new Context(transaction, who, surroundings, file.inode());
  }

  /** Notes a use of a live file, for those who have it open. */
  void use(Inode inode, AccessArbiter.Kind kind, long offset, long length) {
    List<AccessArbiter.Use> uses = transaction.uses();
    if (uses != null) {
      var file = new Handle(volumeId(), 0, inode.number(), inode.get(Field.GENERATION));
      uses.add(new AccessArbiter.Use(file, kind, offset, length));
    }
  }

  void use(Inode inode, AccessArbiter.Kind kind) {
    use(inode, kind, 0, 0);
  }

  static void require(boolean condition, FileError otherwise) {
    if (!condition) {
      throw new FileException(otherwise);
    }
  }

  StagedFile file(long number) {
    return transaction.file(number);
  }

  /** Whether an inode cannot be read. */
  boolean isLost(long number) {
    try {
      file(number).inode();
      return false;
    } catch (DamagedException _) {
      return true;
    }
  }

  /** The context of a snapshot; this one for 0. */
  public Context at(long snapshotId) {
    if (snapshotId == transaction.view().snapshotId()) {
      return this;
    }
    VolumeView snapshot = transaction.view().snapshot(snapshotId);
    if (snapshot == null) {
      throw new FileException(STALE);
    }
    return in(new Transaction(snapshot));
  }

  /** The context in which the caller finds a file, which is in this volume. */
  public Context reach(Handle file) {
    return Fences.reach(
        at(file.snapshotId() == Handle.SNAPSHOT_DIRECTORY ? 0 : file.snapshotId()), file);
  }

  Context in(Transaction other) {
    return new Context(other, who, surroundings, openInode);
  }

  /** The context from which a second file is read, which may be in a snapshot. */
  Context of(Handle source) {
    require(source.volumeId() == volumeId(), FileError.CROSS_DEVICE);
    require(source.snapshotId() != Handle.SNAPSHOT_DIRECTORY, FileError.IS_DIRECTORY);
    Context found = reach(source);
    return new Context(found.transaction, who, surroundings, 0);
  }

  /** The file that a handle stands for. */
  public StagedFile file(Handle handle) {
    require(handle.volumeId() == volumeId(), FileError.CROSS_DEVICE);
    require(handle.snapshotId() == transaction.view().snapshotId(), FileError.CROSS_DEVICE);
    require(handle.inode() > 0 && handle.inode() < Blocks.END, STALE);
    StagedFile file = file(handle.inode());
    Inode inode = file.inode();
    require(inode.isVisible() && inode.get(Field.GENERATION) == handle.generation(), STALE);
    return file;
  }

  /** A regular file whose data the caller may read or write. */
  StagedFile regularFile(Handle handle, Right right) {
    StagedFile file = file(handle);
    requireRegular(file.inode());
    require(rights().allowsData(file.inode(), right), FileError.ACCESS_DENIED);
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
    require(rights().allows(inode, right), FileError.ACCESS_DENIED);
  }

  /** A number above every generation and change counter that the volume has had. */
  long nextStamp() {
    return transaction.view().stored().record().history().stampBase() + surroundings.nextStamp();
  }

  long now() {
    return Times.toNanos(surroundings.now());
  }

  /** Records a change to a file's attributes, and returns the inode to make it in. */
  Inode touch(StagedFile file) {
    Inode inode = file.edit();
    inode.set(Field.CHANGED, Times.after(inode.get(Field.CHANGED), now()));
    inode.set(Field.CHANGE, nextStamp());
    inode.setFlag(Inode.EXCLUSIVE_FLAG, false);
    return inode;
  }

  /** Records a change to a file's contents. */
  Inode touchContents(StagedFile file) {
    Inode inode = touch(file);
    inode.set(Field.MODIFIED, inode.get(Field.CHANGED));
    if (inode.has(Inode.STREAM_FLAG)) {
      touchContents(file(Streams.fileOf(this, inode).number()));
    } else if (inode.type() == FileType.REGULAR) {
      inode.set(
          Inode.Small.DOS_ATTRIBUTES, inode.get(Inode.Small.DOS_ATTRIBUTES) | Attributes.ARCHIVE);
    }
    return inode;
  }

  Reply.Change change(Attributes before, StagedFile file) {
    return new Reply.Change(before, attributes(file));
  }

  Attributes attributes(StagedFile file) {
    return attributes(file.inode());
  }

  Attributes attributes(Inode inode) {
    Inode seen = Fences.asSeen(this, inode);
    VolumeView view = transaction.view();
    return Descriptions.of(view.stored(), view.snapshotId(), seen, Streams.fileOf(this, seen));
  }

  private long volumeId() {
    return transaction.view().label().id();
  }
}
