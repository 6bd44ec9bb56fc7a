package cairn.fs.tree;

import cairn.fs.cache.BlockArena;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.FreeQueueRoot;
import cairn.fs.format.Pointer;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;

/**
 * Subtrees that wait to be freed, in a consistency point. What it has no time for is stored, so a
 * big delete goes on after a restart. The top of the stack is in memory, where most entries end.
 */
public final class FreeQueue {
  private static final int MAX_IN_MEMORY = 4096;

  private record Subtree(Pointer top, int level) {}

  private final TreeEditor file;
  private final BlockStore subtrees;
  private final ArrayDeque<Subtree> inMemory = new ArrayDeque<>();
  private long stored;
  private long tagChange;

  /**
   * Opens a queue.
   *
   * @param own where the queue's own blocks are
   * @param subtrees where the blocks to be freed are
   */
  public FreeQueue(FreeQueueRoot root, BlockStore own, BlockStore subtrees, BlockArena arena) {
    file = new TreeEditor(root.tree(), own, arena);
    stored = root.length();
    this.subtrees = subtrees;
  }

  public void add(Pointer top, int level) {
    tagChange += top.tag();
    inMemory.addLast(new Subtree(top, level));
    if (inMemory.size() > MAX_IN_MEMORY) {
      push(inMemory.removeFirst());
    }
  }

  public boolean isEmpty() {
    return stored == 0 && inMemory.isEmpty();
  }

  /** Frees one block, and queues its children. Those of an unreadable block stay allocated. */
  public void freeOne() {
    Subtree subtree = inMemory.isEmpty() ? pop() : inMemory.removeLast();
    if (!subtree.top().hasBlock()) {
      return;
    }
    tagChange -= subtree.top().tag();
    if (subtrees.dropIfShared(subtree.top())) {
      return;
    }
    if (subtree.level() > 0) {
      addChildren(subtree);
    }
    subtrees.free(subtree.top(), subtree.level());
  }

  /** By how many blocks a queue of virtual subtrees has grown since it was opened. */
  public long blocksAdded() {
    return tagChange;
  }

  public FreeQueueRoot finish() {
    inMemory.forEach(this::push);
    return new FreeQueueRoot(file.finish(), stored);
  }

  private void addChildren(Subtree subtree) {
    MemorySegment block = MemorySegment.ofArray(new byte[Blocks.BYTES]);
    try {
      subtrees.read(subtree.top(), 0, block);
    } catch (DamagedException damage) {
      subtrees.lost(damage);
      return;
    }
    for (int slot = Pointer.PER_BLOCK - 1; slot >= 0; slot--) {
      Pointer child = Pointer.read(block, slot);
      if (child.hasBlock()) {
        add(child, subtree.level() - 1);
      }
    }
  }

  private void push(Subtree subtree) {
    MemorySegment entry = entry(stored++);
    subtree.top().write(entry, 0);
    entry.set(Blocks.U64, Pointer.BYTES, subtree.level());
  }

  private Subtree pop() {
    MemorySegment entry = entry(--stored);
    var subtree = new Subtree(Pointer.read(entry, 0), (int) entry.get(Blocks.U64, Pointer.BYTES));
    entry.fill((byte) 0);
    return subtree;
  }

  private MemorySegment entry(long index) {
    long offset = index % FreeQueueRoot.PER_BLOCK * FreeQueueRoot.ENTRY_BYTES;
    return file.edit(index / FreeQueueRoot.PER_BLOCK).asSlice(offset, FreeQueueRoot.ENTRY_BYTES);
  }
}
