package cairn.fs.tree;

import cairn.fs.cache.BlockArena;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayDeque;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Derives a new tree from an old one. The blocks that it changes stay in memory until {@link
 * #finish}. One thread at a time calls it.
 *
 * <p>An unreadable block never stops it, or no consistency point could ever commit again. An
 * indirect block gives way to pointers that say "lost", and a data block to a {@link StandIn}.
 */
public final class TreeEditor {
  private static final class Node {
    final int level;
    final long index;
    final MemorySegment block;
    Pointer old;
    @Nullable Node @Nullable [] children;
    long address;

    Node(int level, long index, MemorySegment block, Pointer old) {
      this.level = level;
      this.index = index;
      this.block = block;
      this.old = old;
    }

    int slots() {
      return (int) block.byteSize() / Pointer.BYTES;
    }

    int slotOf(long fbn) {
      return (int) (fbn >>> (Pointer.LEVEL_BITS * (level - 1))) & (Pointer.PER_BLOCK - 1);
    }

    @Nullable Node loaded(int slot) {
      return children == null ? null : children[slot];
    }

    void adopt(int slot, @Nullable Node child) {
      if (children == null) {
        children = new Node[Pointer.PER_BLOCK];
      }
      children[slot] = child;
    }
  }

  private final BlockStore store;
  private final BlockArena arena;
  private final StandIn standIn;
  private final ArrayDeque<Node> withoutAddress = new ArrayDeque<>(0);

  /** Holds the root's pointers, one level above the blocks that they point at. */
  private Node top;

  private @Nullable Node lastParent;
  private boolean lostBlocks;

  /** An editor in which a lost data block becomes zeros. */
  public TreeEditor(TreeRoot root, BlockStore store, BlockArena arena) {
    this(root, store, arena, StandIn.ZEROS);
  }

  public TreeEditor(TreeRoot root, BlockStore store, BlockArena arena, StandIn standIn) {
    this.store = store;
    this.arena = arena;
    this.standIn = standIn;
    byte[] pointers = root.pointers().toArray(ValueLayout.JAVA_BYTE);
    top = new Node(root.level() + 1, 0, MemorySegment.ofArray(pointers), Pointer.HOLE);
  }

  /** Points an fbn at a block that is already stored, and returns what it pointed at. */
  public Pointer replace(long fbn, Pointer block) {
    Node parent = parentOf(fbn);
    int slot = parent.slotOf(fbn);
    Pointer old = Pointer.read(parent.block, slot);
    block.write(parent.block, slot);
    return old;
  }

  /** A data block's contents, to be changed. If they end as zeros it becomes a hole. */
  public MemorySegment edit(long fbn) {
    Node parent = parentOf(fbn);
    return child(parent, parent.slotOf(fbn)).block;
  }

  /** Fills a buffer from a data block as it is now, without counting that as changed. */
  public void read(long fbn, int offset, MemorySegment into) {
    Node node = deepest(fbn);
    if (node.level == 0) {
      MemorySegment.copy(node.block, offset, into, 0, into.byteSize());
      return;
    }
    try {
      Pointer block = leaf(fbn);
      if (block.isHole()) {
        into.fill((byte) 0);
      } else {
        store.read(block, offset, into);
      }
    } catch (DamagedException _) {
      standIn.read(fbn, offset, into);
    }
  }

  /** The pointer to a data block that is not being edited, without counting anything as changed. */
  public Pointer leaf(long fbn) {
    Node node = deepest(fbn);
    Pointer block = covers(fbn) ? Pointer.read(node.block, node.slotOf(fbn)) : Pointer.HOLE;
    try {
      for (int level = node.level - 1; level > 0 && block.hasBlock(); level--) {
        block = store.child(block, (int) (fbn / Pointer.span(level - 1) % Pointer.PER_BLOCK));
      }
      return block;
    } catch (DamagedException _) {
      return Pointer.DAMAGED;
    }
  }

  /** The last block in memory on the way to an fbn. */
  private Node deepest(long fbn) {
    Node node = top;
    for (Node below = top; covers(fbn) && below != null; ) {
      node = below;
      below = node.level == 0 ? null : node.loaded(node.slotOf(fbn));
    }
    return node;
  }

  private boolean covers(long fbn) {
    return fbn < top.slots() * Pointer.span(top.level - 1);
  }

  /** Stores an edited data block early, to save memory. It must not be edited again. */
  public void settle(long fbn) {
    Node parent = parentOf(fbn);
    writeChild(parent, parent.slotOf(fbn));
  }

  /**
   * Makes a range a hole. Whole subtrees are cut off unread, so the cost does not follow its size.
   *
   * @param detached receives each subtree, with its level; freeing it is up to the receiver
   */
  public void punch(long fromFbn, long toFbn, ObjIntConsumer<Pointer> detached) {
    punch(top, fromFbn, toFbn, detached);
  }

  private void punch(Node node, long fromFbn, long toFbn, ObjIntConsumer<Pointer> detached) {
    long span = Pointer.span(node.level - 1);
    long base = node.index * Pointer.span(node.level);
    for (long at = Math.max(0, fromFbn - base) / span; at < node.slots(); at++) {
      int slot = (int) at;
      long first = base + slot * span;
      if (first >= toFbn) {
        return;
      }
      Pointer pointer = Pointer.read(node.block, slot);
      boolean whole = fromFbn <= first && first + span <= toFbn;
      if (node.loaded(slot) != null || !(whole || pointer.isHole())) {
        punch(child(node, slot), fromFbn, toFbn, detached);
      } else {
        Pointer.HOLE.write(node.block, slot);
        if (pointer.hasBlock()) {
          detached.accept(pointer, node.level - 1);
        }
      }
    }
  }

  /**
   * Gives an address to every changed block that has none. A map that records its own blocks calls
   * this until nothing is left, and only then {@link #finish}.
   *
   * @return whether there was any such block
   */
  public boolean assignAddresses() {
    boolean any = !withoutAddress.isEmpty();
    while (!withoutAddress.isEmpty()) {
      Node node = withoutAddress.removeFirst();
      node.address = store.allocate(node.level, node.index);
      freeOld(node);
    }
    return any;
  }

  /** Whether it has had to replace a block that it could not read. */
  public boolean hasLostBlocks() {
    return lostBlocks;
  }

  /** Stores the changed blocks, bottom up. The editor must not be used again. */
  public TreeRoot finish() {
    writeChildren(top);
    int level = isZeros(top.block) ? 0 : top.level - 1;
    return new TreeRoot(level, top.block.toArray(ValueLayout.JAVA_BYTE));
  }

  private Node parentOf(long fbn) {
    if (lastParent != null && lastParent.index == fbn >>> Pointer.LEVEL_BITS) {
      return lastParent;
    }
    while (!covers(fbn)) {
      grow();
    }
    Node node = top;
    while (node.level > 1) {
      node = child(node, node.slotOf(fbn));
    }
    lastParent = node == top ? null : node;
    return node;
  }

  /** Moves the root's pointers down into a new block. */
  private void grow() {
    Node old = top;
    top = new Node(old.level + 1, 0, old.block, Pointer.HOLE);
    if (old.children != null || !isZeros(old.block)) {
      MemorySegment moved = arena.take().fill((byte) 0).copyFrom(old.block);
      var node = new Node(old.level, 0, moved, Pointer.HOLE);
      node.children = old.children;
      withoutAddress.add(node);
      top.block.fill((byte) 0);
      top.adopt(0, node);
    }
  }

  private Node child(Node parent, int slot) {
    Node child = parent.loaded(slot);
    if (child == null) {
      long index = parent.index * Pointer.PER_BLOCK + slot;
      child = new Node(parent.level - 1, index, arena.take(), Pointer.read(parent.block, slot));
      load(child);
      parent.adopt(slot, child);
      withoutAddress.add(child);
    }
    return child;
  }

  private void load(Node node) {
    try {
      if (node.old.isHole()) {
        node.block.fill((byte) 0);
      } else {
        store.read(node.old, 0, node.block);
        unshare(node);
      }
    } catch (DamagedException damage) {
      store.lost(damage);
      lostBlocks = true;
      if (node.level == 0) {
        standIn.fill(node.block, node.index);
      }
      for (int slot = 0; node.level > 0 && slot < Pointer.PER_BLOCK; slot++) {
        Pointer.DAMAGED.write(node.block, slot);
      }
    }
  }

  /** Leaves a shared indirect block to its other owners. Its children then have one more. */
  private void unshare(Node node) {
    if (node.level > 0 && store.dropIfShared(node.old)) {
      node.old = Pointer.HOLE;
      for (int slot = 0; slot < Pointer.PER_BLOCK; slot++) {
        Pointer child = Pointer.read(node.block, slot);
        if (child.hasBlock()) {
          store.addReference(child);
        }
      }
    }
  }

  private void writeChildren(Node node) {
    for (int slot = 0; node.children != null && slot < node.slots(); slot++) {
      writeChild(node, slot);
    }
  }

  private void writeChild(Node parent, int slot) {
    Node node = parent.loaded(slot);
    if (node == null) {
      return;
    }
    writeChildren(node);
    if (node.address == 0) {
      node.address = isZeros(node.block) ? 0 : store.allocate(node.level, node.index);
      freeOld(node);
    }
    Pointer stored =
        node.address == 0 ? Pointer.HOLE : store.store(node.address, node.block, blocks(node));
    stored.write(parent.block, slot);
    parent.adopt(slot, null);
    arena.recycle(node.block);
  }

  private void freeOld(Node node) {
    if (node.old.hasBlock()) {
      store.free(node.old, node.level);
    }
  }

  private static long blocks(Node node) {
    long blocks = 1;
    for (int slot = 0; node.level > 0 && slot < Pointer.PER_BLOCK; slot++) {
      blocks += Pointer.read(node.block, slot).tag();
    }
    return blocks;
  }

  private static boolean isZeros(MemorySegment bytes) {
    return MemorySegment.mismatch(bytes, 0, bytes.byteSize(), Blocks.ZEROS, 0, bytes.byteSize())
        < 0;
  }
}
