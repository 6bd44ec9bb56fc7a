package cairn.fs.cache;

import cairn.fs.format.Blocks;
import cairn.fs.format.Pointer;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;

/** The one bounded cache of clean blocks, shared by all aggregates. Any thread may call it. */
public final class BlockCache {
  private static final int MAX_SHARDS = 64;
  private static final int MIN_SHARD_BLOCKS = 4096;

  private final CacheShard[] shards;
  private final AtomicInteger spaces = new AtomicInteger();
  private final LongAdder hits = new LongAdder();
  private final LongAdder misses = new LongAdder();

  public BlockCache(long capacityBytes) {
    long blocks = Math.max(1, capacityBytes / Blocks.BYTES);
    int count = Integer.highestOneBit(Math.clamp(blocks / MIN_SHARD_BLOCKS, 1, MAX_SHARDS));
    shards = new CacheShard[count];
    for (int index = 0; index < count; index++) {
      shards[index] = new CacheShard(Math.toIntExact(blocks / count));
    }
  }

  /** A number that keeps one mount's pvbns apart from every other's. */
  int newSpace() {
    return spaces.incrementAndGet();
  }

  /** Copies part of a block, if it is here. */
  boolean read(int space, Pointer block, int offset, MemorySegment into) {
    boolean hit = shard(block).read(space, block, offset, into);
    if (hit) {
      hits.increment();
    }
    return hit;
  }

  boolean contains(int space, Pointer block) {
    return shard(block).contains(space, block);
  }

  /** Stores a block. Metadata is kept through a scan; data has to be used twice to be. */
  void put(int space, Pointer block, MemorySegment contents, boolean metadata) {
    shard(block).put(space, block, contents, metadata);
  }

  void countMisses(int blocks) {
    misses.add(blocks);
  }

  public long hits() {
    return hits.sum();
  }

  /** The blocks that were read from disk. */
  public long misses() {
    return misses.sum();
  }

  private CacheShard shard(Pointer block) {
    return shards[
        CacheShard.mix(block.address() >>> CacheShard.RUN_BITS) >>> 26 & (shards.length - 1)];
  }
}
