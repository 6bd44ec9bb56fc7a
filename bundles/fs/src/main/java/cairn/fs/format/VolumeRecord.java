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
 * 1024  {@link VvbnSpace}
 * 1536  {@link History}
 * 2048  the settings' root, u64 next inode
 * 2560  {@link Receipt}
 * </pre>
 *
 * @param settings a physical tree that holds {@link SettingsCodec}'s bytes
 * @param nextInode where the search for a free inode goes on
 */
public record VolumeRecord(
    VolumeLabel label,
    FsInfo info,
    VvbnSpace space,
    History history,
    TreeRoot settings,
    long nextInode,
    Receipt receipt) {
  private static final int INFO_OFFSET = 512;
  private static final int SPACE_OFFSET = 1024;
  private static final int HISTORY_OFFSET = 1536;
  private static final int SETTINGS_OFFSET = 2048;
  private static final int RECEIPT_OFFSET = 2560;

  public static VolumeRecord empty(VolumeLabel label) {
    return new VolumeRecord(
        label,
        FsInfo.EMPTY,
        VvbnSpace.startingAt(1),
        History.of(0, 0, 0),
        TreeRoot.EMPTY,
        ReservedInodes.FIRST_ORDINARY,
        Receipt.NONE);
  }

  /** A clone's own vvbns begin above all that its parent has had, so the two never meet. */
  public VolumeRecord cloneOf(SnapshotRecord base, VolumeLabel cloneLabel) {
    return new VolumeRecord(
        cloneLabel,
        base.info().inheriting(base.info().usedBlocks()),
        VvbnSpace.startingAt(space.end()),
        History.of(label.id(), base.id(), history.stampBase()),
        TreeRoot.EMPTY,
        nextInode,
        Receipt.NONE);
  }

  public static VolumeRecord read(MemorySegment block) {
    ByteBuffer from = block.asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
    return new VolumeRecord(
        VolumeLabel.read(from),
        FsInfo.read(from.position(INFO_OFFSET)),
        VvbnSpace.read(from.position(SPACE_OFFSET)),
        History.read(from.position(HISTORY_OFFSET)),
        TreeRoot.read(from.position(SETTINGS_OFFSET)),
        from.getLong(),
        Receipt.read(from.position(RECEIPT_OFFSET)));
  }

  /** Writes over an earlier record, or zeros, and leaves the spare room as it is. */
  public void write(MemorySegment block) {
    block.asSlice(0, INFO_OFFSET).fill((byte) 0);
    ByteBuffer to = block.asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
    label.write(to);
    info.write(to.position(INFO_OFFSET));
    space.write(to.position(SPACE_OFFSET));
    history.write(to.position(HISTORY_OFFSET));
    settings.write(to.position(SETTINGS_OFFSET));
    to.putLong(nextInode);
    receipt.write(to.position(RECEIPT_OFFSET));
  }

  /** The root of one of the volume's physical trees. */
  public TreeRoot tree(Owner.Part part) {
    return switch (part) {
      case CONTAINER -> space.container();
      case SETTINGS -> settings;
      case ALLOCATED_MAP -> space.allocatedMap();
      case SNAPSHOT_TABLE -> history.table();
      case SHADOW -> receipt.shadow();
      case ARRIVED_MAP -> receipt.arrived();
    };
  }

  /** The same volume, after some of its blocks have moved. */
  public VolumeRecord withSpace(VvbnSpace moved) {
    return new VolumeRecord(label, info, moved, history, settings, nextInode, receipt);
  }

  /** Whether blocks are still to be freed in the background. A mirror's image stays as it came. */
  public boolean isFreeing() {
    return (info.freeQueue().length() > 0 && !receipt.mirror()) || space.sweep().passes() > 0;
  }
}
