package cairn.fs.cache;

import cairn.fs.format.Blocks;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;

/** A pool of aligned buffers whose sizes are powers of two. Any thread may call it. */
public final class Buffers {
  private final Map<Long, ArrayDeque<MemorySegment>> idleBySize = new HashMap<>();
  private final long maxIdleBytes;
  private long idleBytes;

  public Buffers(long maxIdleBytes) {
    this.maxIdleBytes = maxIdleBytes;
  }

  /** At least so many blocks, with any contents. */
  public MemorySegment take(int blocks) {
    long bytes = (long) Integer.highestOneBit(2 * blocks - 1) * Blocks.BYTES;
    synchronized (this) {
      MemorySegment buffer = idle(bytes).pollLast();
      if (buffer != null) {
        idleBytes -= bytes;
        return buffer;
      }
    }
    return Arena.ofAuto().allocate(bytes, Blocks.BYTES);
  }

  /** Takes back what {@link #take} returned. */
  public synchronized void give(MemorySegment buffer) {
    if (idleBytes + buffer.byteSize() <= maxIdleBytes) {
      idleBytes += buffer.byteSize();
      idle(buffer.byteSize()).addLast(buffer);
    }
  }

  private ArrayDeque<MemorySegment> idle(long bytes) {
    return idleBySize.computeIfAbsent(bytes, _ -> new ArrayDeque<>());
  }
}
