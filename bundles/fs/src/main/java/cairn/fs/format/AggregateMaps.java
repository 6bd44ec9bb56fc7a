package cairn.fs.format;

import java.nio.ByteBuffer;

/**
 * The physical trees of an aggregate, and their totals, in their order on disk.
 *
 * @param usedBlocks the bits that are set in the active map
 * @param mapBlocks those of the used blocks that are not a volume's blocks
 * @param snapshotBlocks the blocks that only aggregate snapshots have
 * @param activeMap a bit for each pvbn in use
 * @param spaceMap a u16 for each {@link #AREA_BLOCKS} pvbns: how many are in use, and {@link
 *     #PLOT_BIT}
 * @param ownerMap an {@link Owner} for each pvbn
 * @param volumeTable a {@link VolumeRecord} in each block; the block number is the volume's slot
 * @param snapshotTable an {@link AggregateSnapshot} in each block, the oldest first
 * @param freeQueue parts of the containers of destroyed volumes
 * @param moveList the {@link Move}s that are still to be made; empty once a consistency point is
 *     over
 * @param asideBlocks the free blocks in plots
 * @param nodeSettings see {@link NodeCopy}
 */
public record AggregateMaps(
    long usedBlocks,
    long mapBlocks,
    long snapshotBlocks,
    TreeRoot activeMap,
    TreeRoot spaceMap,
    TreeRoot ownerMap,
    TreeRoot volumeTable,
    TreeRoot snapshotTable,
    FreeQueueRoot freeQueue,
    TreeRoot moveList,
    long asideBlocks,
    TreeRoot nodeSettings) {
  public static final int AREA_BLOCKS = 1024;
  public static final int AREAS_PER_BLOCK = Blocks.BYTES / Short.BYTES;

  /** Says that the blocks are a plot, set aside for one file. It goes with the last one in use. */
  public static final int PLOT_BIT = 1 << 15;

  public static final int MAX_VOLUMES = 1024;

  public static final AggregateMaps EMPTY = read(ByteBuffer.allocate(Blocks.BYTES));

  static AggregateMaps read(ByteBuffer from) {
    return new AggregateMaps(
        from.getLong(),
        from.getLong(),
        from.getLong(),
        TreeRoot.read(from),
        TreeRoot.read(from),
        TreeRoot.read(from),
        TreeRoot.read(from),
        TreeRoot.read(from),
        FreeQueueRoot.read(from),
        TreeRoot.read(from),
        from.getLong(),
        TreeRoot.read(from));
  }

  void write(ByteBuffer to) {
    to.putLong(usedBlocks).putLong(mapBlocks).putLong(snapshotBlocks);
    activeMap.write(to);
    spaceMap.write(to);
    ownerMap.write(to);
    volumeTable.write(to);
    snapshotTable.write(to);
    freeQueue.write(to);
    moveList.write(to);
    to.putLong(asideBlocks);
    nodeSettings.write(to);
  }

  /** The root of a tree that {@link Owner} numbers; empty if that is none of the aggregate's. */
  public TreeRoot tree(int number) {
    return switch (number) {
      case Owner.ACTIVE_MAP -> activeMap;
      case Owner.SPACE_MAP -> spaceMap;
      case Owner.OWNER_MAP -> ownerMap;
      case Owner.VOLUME_TABLE -> volumeTable;
      case Owner.FREE_QUEUE -> freeQueue.tree();
      case Owner.SNAPSHOT_TABLE -> snapshotTable;
      case Owner.MOVE_LIST -> moveList;
      case Owner.NODE_SETTINGS -> nodeSettings;
      default -> TreeRoot.EMPTY;
    };
  }
}
