package cairn.raid.format;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Borrowed memory that is fit for direct I/O, with whatever was left in it. The pool is the
 * process's, holds a bounded amount, and leaves the rest to the garbage collector.
 */
public final class Buffer implements AutoCloseable {
  private static final long MAX_POOLED_BYTES = 64L << 20;
  private static final Map<Long, ArrayDeque<MemorySegment>> POOL = new HashMap<>();
  private static long pooledBytes;

  private final MemorySegment whole;
  private final MemorySegment memory;

  private Buffer(MemorySegment whole, long bytes) {
    this.whole = whole;
    this.memory = whole.asSlice(0, bytes);
  }

  public static Buffer ofBlocks(int blocks) {
    long bytes = (long) blocks * BLOCK_BYTES;
    long pooledSize = Long.highestOneBit(Math.max(bytes, BLOCK_BYTES) * 2 - 1);
    MemorySegment kept = take(pooledSize);
    return new Buffer(
        kept != null ? kept : Arena.ofAuto().allocate(pooledSize, BLOCK_BYTES), bytes);
  }

  /** A run of the blocks in some memory. */
  public static MemorySegment blocks(MemorySegment memory, int first, int count) {
    return memory.asSlice((long) first * BLOCK_BYTES, (long) count * BLOCK_BYTES);
  }

  public MemorySegment memory() {
    return memory;
  }

  public MemorySegment blocks(int first, int count) {
    return blocks(memory, first, count);
  }

  public MemorySegment block(int index) {
    return blocks(index, 1);
  }

  @Override
  public void close() {
    give(whole);
  }

  private static synchronized @Nullable MemorySegment take(long bytes) {
    ArrayDeque<MemorySegment> ofSize = POOL.get(bytes);
    if (ofSize == null || ofSize.isEmpty()) {
      return null;
    }
    pooledBytes -= bytes;
    return ofSize.pop();
  }

  private static synchronized void give(MemorySegment memory) {
    if (pooledBytes + memory.byteSize() <= MAX_POOLED_BYTES) {
      pooledBytes += memory.byteSize();
      POOL.computeIfAbsent(memory.byteSize(), _ -> new ArrayDeque<>()).push(memory);
    }
  }
}
