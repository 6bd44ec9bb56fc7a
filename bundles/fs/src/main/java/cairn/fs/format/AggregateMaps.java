package cairn.fs.format;

import java.nio.ByteBuffer;

/**
 * The physical trees of an aggregate, and their totals, in their order on disk.
 *
 * @param usedBlocks the bits that are set in the active map
 * @param mapBlocks those of the used blocks that are not a volume's blocks
 * @param snapshotBlocks the blocks that only aggregate snapshots have
 * @param activeMap a bit for each pvbn in use
 * @param spaceMap a u16 for each {@link #AREA_BLOCKS} pvbns: how many are in use
 * @param ownerMap an {@link Owner} for each pvbn
 * @param volumeTable a {@link VolumeRecord} in each block; the block number is the volume's slot
 * @param snapshotTable an {@link AggregateSnapshot} in each block, the oldest first
 * @param freeQueue parts of the containers of destroyed volumes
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
    FreeQueueRoot freeQueue) {
  public static final int AREA_BLOCKS = 1024;
  public static final int AREAS_PER_BLOCK = Blocks.BYTES / Short.BYTES;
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
        FreeQueueRoot.read(from));
  }

  void write(ByteBuffer to) {
    to.putLong(usedBlocks).putLong(mapBlocks).putLong(snapshotBlocks);
    activeMap.write(to);
    spaceMap.write(to);
    ownerMap.write(to);
    volumeTable.write(to);
    snapshotTable.write(to);
    freeQueue.write(to);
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
      default -> TreeRoot.EMPTY;
    };
  }
}
