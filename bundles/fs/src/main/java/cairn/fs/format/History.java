package cairn.fs.format;

import java.nio.ByteBuffer;

/**
 * A volume's snapshots and its origin, in their order on disk.
 *
 * @param table a physical tree with a {@link SnapshotRecord} in each block; its fbn is the id
 * @param lastId the highest id that was ever given to a snapshot
 * @param group the group to which the live file system belongs: see {@link SnapshotRecord}
 * @param changed when a snapshot was last made, renamed or deleted, in nanoseconds since 1970
 * @param restoreStamp no live file's change counter reads lower than this
 * @param parentId the volume of which this is a clone; 0 for none
 * @param baseId the parent's snapshot from which it began
 * @param stampBase added to the aggregate's stamps, to keep them above a mirror's source's
 * @param scatterings counts the restores and mirror updates that may have scattered marked files
 */
public record History(
    TreeRoot table,
    long lastId,
    long group,
    long changed,
    long restoreStamp,
    long parentId,
    long baseId,
    long stampBase,
    long scatterings) {

  static History of(long parentId, long baseId, long stampBase) {
    return new History(TreeRoot.EMPTY, 0, 0, 0, 0, parentId, baseId, stampBase, 0);
  }

  static History read(ByteBuffer from) {
    return new History(
        TreeRoot.read(from),
        from.getLong(),
        from.getLong(),
        from.getLong(),
        from.getLong(),
        from.getLong(),
        from.getLong(),
        from.getLong(),
        from.getLong());
  }

  void write(ByteBuffer to) {
    table.write(to);
    to.putLong(lastId).putLong(group).putLong(changed).putLong(restoreStamp);
    to.putLong(parentId).putLong(baseId).putLong(stampBase).putLong(scatterings);
  }
}
