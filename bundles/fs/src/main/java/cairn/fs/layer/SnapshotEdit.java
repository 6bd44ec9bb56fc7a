package cairn.fs.layer;

import cairn.fs.format.SnapshotLabel;
import cairn.fs.format.SnapshotRecord;
import java.util.List;
import java.util.Set;

/** A change to the snapshots of a volume or an aggregate. It is never logged. */
public sealed interface SnapshotEdit {
  /** Takes one: of a volume with this generation's changes, of an aggregate without. */
  record Create(SnapshotLabel label) implements SnapshotEdit {}

  /** Gives one another label, at a time in nanoseconds. */
  record Relabel(long id, SnapshotLabel label, long now) implements SnapshotEdit {}

  /** Deletes some, at a time in nanoseconds. */
  record Delete(Set<Long> ids, long now) implements SnapshotEdit {}

  /** Puts one in the place of the live file system, and of this generation's changes to that. */
  record Restore(long id, long stamp) implements SnapshotEdit {}

  /**
   * Takes what a mirror has staged.
   *
   * @param table all the snapshots from now on, the staged one last
   * @param shown which of them is the live file system
   */
  record Arrive(List<SnapshotRecord> table, Restore shown, long stampBase, long nextInode, long now)
      implements SnapshotEdit {}
}
