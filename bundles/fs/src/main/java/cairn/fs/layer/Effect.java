package cairn.fs.layer;

import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import java.util.List;

/** One part of a change to a volume. None depends on what the disks hold. */
public sealed interface Effect {
  long inode();

  /**
   * Replaces an inode's attributes and inline data.
   *
   * @param fileChange 1 if that makes a file, -1 if it frees one, otherwise 0
   */
  record PutInode(Inode value, int fileChange) implements Effect {
    @Override
    public long inode() {
      return value.number();
    }
  }

  /** Makes the blocks from one fbn up to another a hole. */
  record Punch(long inode, long fromFbn, long toFbn) implements Effect {}

  /**
   * Changes a block of metadata.
   *
   * @param fresh whether the runs apply to zeros, as the first in each generation do
   * @param runs see {@link Patches}
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Patch(long inode, long fbn, boolean fresh, byte[] runs) implements Effect {}

  /** Replaces consecutive blocks of file data. */
  record Data(long inode, long firstFbn, List<DirtyBlock> blocks) implements Effect {}

  /** Points an fbn at a data block that a file has in the last consistency point, and still has. */
  record Share(long inode, long fbn, Pointer block) implements Effect {}

  /**
   * Replaces all of a file's blocks by the tree of a file that is the same in every layer.
   *
   * @param snapshotId where that file is; 0 for the live file system
   */
  record Graft(long inode, TreeRoot tree, long snapshotId) implements Effect {}
}
