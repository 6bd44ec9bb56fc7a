package cairn.fs.cache;

import cairn.fs.format.Blocks;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/** Single blocks that are all given back together. Any thread may call it. */
public final class BlockArena {
  private static final int CHUNK_BLOCKS = 32;

  private final Buffers buffers;
  private final List<MemorySegment> chunks = new ArrayList<>();
  private final ArrayDeque<MemorySegment> recycled = new ArrayDeque<>();
  private int usedInChunk = CHUNK_BLOCKS;

  public BlockArena(Buffers buffers) {
    this.buffers = buffers;
  }

  /** A block with any contents. */
  public synchronized MemorySegment take() {
    if (!recycled.isEmpty()) {
      return recycled.removeLast();
    }
    if (usedInChunk == CHUNK_BLOCKS) {
      chunks.add(buffers.take(CHUNK_BLOCKS));
      usedInChunk = 0;
    }
    return Blocks.slice(chunks.getLast(), usedInChunk++);
  }

  /** Lets a block be taken again early. */
  public synchronized void recycle(MemorySegment block) {
    recycled.addLast(block);
  }

  /** The blocks that are taken, rounded up. */
  public synchronized long blocksInUse() {
    return (long) chunks.size() * CHUNK_BLOCKS - recycled.size();
  }

  /** Gives everything back. No block may be touched afterwards. */
  public synchronized void release() {
    chunks.forEach(buffers::give);
    chunks.clear();
    recycled.clear();
    usedInChunk = CHUNK_BLOCKS;
  }
}
