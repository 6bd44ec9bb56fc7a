package cairn.fs.format;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A volume snapshot's block in its table.
 *
 * <pre>
 *    0  u64  id, older group, newer group
 *  512       {@link FsInfo}
 * 1024       {@link SnapshotLabel}
 * </pre>
 *
 * <p>Images that share a group are neighbours. A snapshot joins the group in which the live file
 * system was, and starts a new one with it; deleting a snapshot merges its two. So the images that
 * have any one block are always connected, and if a snapshot has a live block, then one in the live
 * file system's group has it. As a rule that is only the newest.
 */
public record SnapshotRecord(
    long id, long olderGroup, long newerGroup, FsInfo info, SnapshotLabel label) {
  private static final int INFO_OFFSET = 512;
  private static final int LABEL_OFFSET = 1024;

  public static SnapshotRecord read(MemorySegment block) {
    ByteBuffer from = block.asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
    return new SnapshotRecord(
        from.getLong(),
        from.getLong(),
        from.getLong(),
        FsInfo.read(from.position(INFO_OFFSET)),
        SnapshotLabel.read(from.position(LABEL_OFFSET)));
  }

  public void write(MemorySegment block) {
    ByteBuffer to = block.fill((byte) 0).asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
    to.putLong(id).putLong(olderGroup).putLong(newerGroup);
    info.write(to.position(INFO_OFFSET));
    label.write(to.position(LABEL_OFFSET));
  }

  public boolean isIn(long group) {
    return olderGroup == group || newerGroup == group;
  }
}
