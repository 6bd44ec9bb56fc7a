package cairn.fs.format;

import java.nio.ByteBuffer;

/**
 * The virtual trees of a volume, and their totals, in their order on disk. A snapshot is a copy of
 * this, and a restore puts one back.
 *
 * @param usedBlocks the bits that are set in the active map
 * @param freeingBlocks the blocks that hang from the free queue, a shared one once for each way
 * @param files the ordinary inodes in use, and the root
 * @param inheritedBlocks those of the used blocks that belong to a clone's parent
 * @param fileBlocks the sum of every inode's blocks
 * @param usageNodes the length of the usage file, in blocks
 * @param activeMap a bit for each vvbn in use
 * @param referenceCounts a u32 for each vvbn: how many more than one pointer lead to it, from the
 *     inodes, the free queue and the indirect blocks in use
 * @param usage a key tree of ({@link UsageKey}, blocks, files), with no key whose totals are 0
 * @param freeQueue parts of files that were deleted, truncated or punched
 */
public record FsInfo(
    long usedBlocks,
    long freeingBlocks,
    long files,
    long inheritedBlocks,
    long fileBlocks,
    long usageNodes,
    TreeRoot inodeFile,
    TreeRoot activeMap,
    TreeRoot referenceCounts,
    TreeRoot usage,
    FreeQueueRoot freeQueue,
    FlagTotals flagged) {
  public static final int COUNTS_PER_BLOCK = Blocks.BYTES / Integer.BYTES;

  public static final FsInfo EMPTY = read(ByteBuffer.allocate(Blocks.BYTES));

  static FsInfo read(ByteBuffer from) {
    return new FsInfo(
        from.getLong(),
        from.getLong(),
        from.getLong(),
        from.getLong(),
        from.getLong(),
        from.getLong(),
        TreeRoot.read(from),
        TreeRoot.read(from),
        TreeRoot.read(from),
        TreeRoot.read(from),
        FreeQueueRoot.read(from),
        FlagTotals.read(from));
  }

  void write(ByteBuffer to) {
    to.putLong(usedBlocks).putLong(freeingBlocks).putLong(files);
    to.putLong(inheritedBlocks).putLong(fileBlocks).putLong(usageNodes);
    inodeFile.write(to);
    activeMap.write(to);
    referenceCounts.write(to);
    usage.write(to);
    freeQueue.write(to);
    flagged.write(to);
  }

  /** The same image in a volume that has so many of its blocks from a parent. */
  public FsInfo inheriting(long blocks) {
    return new FsInfo(
        usedBlocks,
        freeingBlocks,
        files,
        blocks,
        fileBlocks,
        usageNodes,
        inodeFile,
        activeMap,
        referenceCounts,
        usage,
        freeQueue,
        flagged);
  }

  /** Whether any block has more than one reference. */
  public boolean sharesBlocks() {
    return referenceCounts.blocks() > 0;
  }

  /** The blocks that sharing saves. */
  public long savedBlocks() {
    long maps =
        inodeFile.blocks()
            + activeMap.blocks()
            + referenceCounts.blocks()
            + usage.blocks()
            + freeQueue.tree().blocks();
    return sharesBlocks() ? Math.max(0, fileBlocks + freeingBlocks + maps - usedBlocks) : 0;
  }
}
