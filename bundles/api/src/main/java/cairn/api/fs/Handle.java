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
}
