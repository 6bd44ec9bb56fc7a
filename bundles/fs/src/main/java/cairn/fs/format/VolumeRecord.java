package cairn.fs.format;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A volume's block in the volume table.
 *
 * <pre>
 *    0  {@link VolumeLabel}
 *  512  {@link FsInfo}
 * 1024  the container map's root, the settings' root, u64 next vvbn, u64 next inode
 * 1184  spare, for the snapshot table, the summary map and a clone's parent
 * </pre>
 *
 * @param settings a physical tree that holds {@link SettingsCodec}'s bytes
 * @param nextVvbn where the search for a free vvbn goes on
 * @param nextInode where the search for a free inode goes on
 */
public record VolumeRecord(
    VolumeLabel label,
    FsInfo info,
    TreeRoot container,
    TreeRoot settings,
    long nextVvbn,
    long nextInode) {
  private static final int INFO_OFFSET = 512;
  private static final int CONTAINER_OFFSET = 1024;

  public static VolumeRecord empty(VolumeLabel label) {
    return new VolumeRecord(
        label, FsInfo.EMPTY, TreeRoot.EMPTY, TreeRoot.EMPTY, 1, ReservedInodes.FIRST_ORDINARY);
  }

  public static VolumeRecord read(MemorySegment block) {
    ByteBuffer from = block.asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
    return new VolumeRecord(
        VolumeLabel.read(from),
        FsInfo.read(from.position(INFO_OFFSET)),
        TreeRoot.read(from.position(CONTAINER_OFFSET)),
        TreeRoot.read(from),
        from.getLong(),
        from.getLong());
  }

  /** Writes over an earlier record, or zeros, and leaves the spare room as it is. */
  public void write(MemorySegment block) {
    block.asSlice(0, INFO_OFFSET).fill((byte) 0);
    ByteBuffer to = block.asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
    label.write(to);
    info.write(to.position(INFO_OFFSET));
    container.write(to.position(CONTAINER_OFFSET));
    settings.write(to);
    to.putLong(nextVvbn).putLong(nextInode);
  }
}
