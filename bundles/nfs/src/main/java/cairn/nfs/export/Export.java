package cairn.nfs.export;

import cairn.api.fs.Handle;

/**
 * An exported directory.
 *
 * @param withinVolume the top's path from its volume's root when it was exported; empty for that
 *     root
 */
public record Export(Handle top, String withinVolume, Rules rules) {
  /** The longest path that MOUNT can carry. */
  public static final int MAX_PATH_BYTES = 1024;

  public boolean isWholeVolume() {
    return withinVolume.isEmpty();
  }

  /** Whether this is the top, in the live file system or in a snapshot. */
  public boolean isTop(Handle directory) {
    return directory.snapshotId() != Handle.SNAPSHOT_DIRECTORY
        && directory.inode() == top.inode()
        && directory.generation() == top.generation();
  }

  /** What stands for the parent of a top: the live one itself, or else its {@code .snapshot}. */
  public Handle above(Handle someTop) {
    return someTop.snapshotId() == 0
        ? top
        : new Handle(top.volumeId(), Handle.SNAPSHOT_DIRECTORY, top.inode(), top.generation());
  }
}
