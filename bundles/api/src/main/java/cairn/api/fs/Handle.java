package cairn.api.fs;

/**
 * A file, for as long as it exists: across renames, restarts and moves. No later file has the same.
 *
 * @param snapshotId 0 for the live file system
 */
public record Handle(long volumeId, long snapshotId, long inode, long generation) {}
