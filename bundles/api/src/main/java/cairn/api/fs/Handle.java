package cairn.api.fs;

/**
 * A file, for as long as it exists: across renames, restarts and moves. No later file has the same.
 *
 * @param snapshotId 0 for the live file system, a snapshot's id, or {@link #SNAPSHOT_DIRECTORY}
 */
public record Handle(long volumeId, long snapshotId, long inode, long generation) {
  /**
   * Stands for the {@code .snapshot} of a live directory, whose inode and generation the handle
   * has. It has an entry for each snapshot in which that directory exists.
   */
  public static final long SNAPSHOT_DIRECTORY = -1;

  private static final int INODE_BITS = 44;

  /** The marks left in a positive file id, once live files and {@code .snapshot} have theirs. */
  private static final long SNAPSHOT_MARKS = (1L << (Long.SIZE - 1 - INODE_BITS)) - 2;

  /**
   * The inode number that clients see. A live file's is its own. Any other has a mark above that,
   * so no program takes a file's copies in snapshots for the file, or for each other.
   */
  public static long fileId(long snapshotId, long inode) {
    long mark = snapshotId > 0 ? 2 + (snapshotId - 1) % SNAPSHOT_MARKS : -snapshotId;
    return mark << INODE_BITS | inode;
  }

  /** The inode that a file id stands for. */
  public static long inodeOf(long fileId) {
    return fileId & ((1L << INODE_BITS) - 1);
  }
}
