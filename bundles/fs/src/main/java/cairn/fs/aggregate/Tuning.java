package cairn.fs.aggregate;

import java.time.Duration;

/**
 * Sizes and limits. None changes what is on disk.
 *
 * @param cacheBytes the block cache, for all aggregates together
 * @param dirtyLimitBlocks the most that a generation holds; a consistency point starts at half
 * @param writeBehindBlocks how much bulk data gathers before it is written unasked
 * @param minPlacedBlocks less bulk data than this goes through the log
 * @param consistencyPointInterval the longest that a change waits for its consistency point
 * @param stepBlocks the blocks that a consistency point writes in one task
 * @param freeBlocks the deleted blocks that one consistency point frees
 */
public record Tuning(
    long cacheBytes,
    int dirtyLimitBlocks,
    int writeBehindBlocks,
    int minPlacedBlocks,
    Duration consistencyPointInterval,
    int stepBlocks,
    long freeBlocks) {

  public static Tuning standard(long cacheBytes) {
    return new Tuning(cacheBytes, 65536, 1024, 64, Duration.ofSeconds(10), 2048, 262144);
  }

  /** Limits that a few dozen requests reach. */
  public static Tuning small() {
    return new Tuning(256 * 1024, 256, 24, 4, Duration.ofSeconds(10), 16, 64);
  }
}
