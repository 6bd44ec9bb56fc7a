package cairn.fs.format;

import java.nio.ByteBuffer;

/**
 * The virtual trees of a volume, and their totals, in their order on disk. A copy of this is all
 * that a snapshot needs.
 *
 * @param usedBlocks the bits that are set in the active map
 * @param freeingBlocks those of the used blocks that hang from the free queue
 * @param files the inodes that clients can see, the root included
 * @param activeMap a bit for each vvbn in use
 * @param freeQueue parts of files that were deleted, truncated or punched
 */
public record FsInfo(
    long usedBlocks,
    long freeingBlocks,
    long files,
    TreeRoot inodeFile,
    TreeRoot activeMap,
    FreeQueueRoot freeQueue) {
  public static final FsInfo EMPTY =
      new FsInfo(0, 0, 0, TreeRoot.EMPTY, TreeRoot.EMPTY, FreeQueueRoot.EMPTY);

  static FsInfo read(ByteBuffer from) {
    return new FsInfo(
        from.getLong(),
        from.getLong(),
        from.getLong(),
        TreeRoot.read(from),
        TreeRoot.read(from),
        FreeQueueRoot.read(from));
  }

  void write(ByteBuffer to) {
    to.putLong(usedBlocks).putLong(freeingBlocks).putLong(files);
    inodeFile.write(to);
    activeMap.write(to);
    freeQueue.write(to);
  }

  /** The blocks that count against the volume's size. */
  public long heldBlocks() {
    return usedBlocks - freeingBlocks;
  }
}
