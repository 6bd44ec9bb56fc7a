package cairn.fs.format;

import java.nio.ByteBuffer;

/**
 * The physical trees of an aggregate, and their totals, in their order on disk.
 *
 * @param usedBlocks the bits that are set in the active map
 * @param mapBlocks those of the used blocks that are not a volume's blocks
 * @param activeMap a bit for each pvbn in use
 * @param spaceMap a u16 for each {@link #AREA_BLOCKS} pvbns: how many are in use
 * @param ownerMap an {@link Owner} for each pvbn
 * @param volumeTable a {@link VolumeRecord} in each block; the block number is the volume's slot
 * @param freeQueue parts of the containers of destroyed volumes
 */
public record AggregateMaps(
    long usedBlocks,
    long mapBlocks,
    TreeRoot activeMap,
    TreeRoot spaceMap,
    TreeRoot ownerMap,
    TreeRoot volumeTable,
    FreeQueueRoot freeQueue) {
  public static final int AREA_BLOCKS = 1024;
  public static final int AREAS_PER_BLOCK = Blocks.BYTES / Short.BYTES;
  public static final int MAX_VOLUMES = 1024;

  public static final AggregateMaps EMPTY =
      new AggregateMaps(
          0,
          0,
          TreeRoot.EMPTY,
          TreeRoot.EMPTY,
          TreeRoot.EMPTY,
          TreeRoot.EMPTY,
          FreeQueueRoot.EMPTY);

  static AggregateMaps read(ByteBuffer from) {
    return new AggregateMaps(
        from.getLong(),
        from.getLong(),
        TreeRoot.read(from),
        TreeRoot.read(from),
        TreeRoot.read(from),
        TreeRoot.read(from),
        FreeQueueRoot.read(from));
  }

  void write(ByteBuffer to) {
    to.putLong(usedBlocks).putLong(mapBlocks);
    activeMap.write(to);
    spaceMap.write(to);
    ownerMap.write(to);
    volumeTable.write(to);
    freeQueue.write(to);
  }
}
