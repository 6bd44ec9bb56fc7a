package cairn.fs.tree;

import cairn.fs.cache.BlockArena;
import cairn.fs.format.Blocks;
import cairn.fs.format.TreeRoot;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;

/** A map of blocks in use, in a consistency point. */
public final class BitmapEditor {
  private final TreeEditor tree;

  /** An editor in which all that a lost block covers is in use. */
  public BitmapEditor(TreeRoot root, BlockStore store, BlockArena arena) {
    this(root, store, arena, StandIn.ONES);
  }

  public BitmapEditor(TreeRoot root, BlockStore store, BlockArena arena, StandIn standIn) {
    tree = new TreeEditor(root, store, arena, standIn);
  }

  public TreeEditor tree() {
    return tree;
  }

  /**
   * Sets or clears a bit.
   *
   * @return whether that changed it
   */
  public boolean set(long bit, boolean value) {
    MemorySegment block = tree.edit(bit / Blocks.BITS);
    long word = block.get(Blocks.U64, wordOffset(bit));
    long changed = value ? word | 1L << bit : word & ~(1L << bit);
    block.set(Blocks.U64, wordOffset(bit), changed);
    return changed != word;
  }

  public boolean get(long bit) {
    byte[] word = new byte[Long.BYTES];
    tree.read(bit / Blocks.BITS, (int) wordOffset(bit), MemorySegment.ofArray(word));
    return (Blocks.u64(word, 0) >>> bit & 1) != 0;
  }

  /** The first clear bit from this one on. */
  public long nextClear(long from) {
    for (long bit = from; ; bit = (bit | (Long.SIZE - 1)) + 1) {
      long clear = ~tree.edit(bit / Blocks.BITS).get(Blocks.U64, wordOffset(bit)) >>> bit;
      if (clear != 0) {
        return bit + Long.numberOfTrailingZeros(clear);
      }
    }
  }

  private static long wordOffset(long bit) {
    return bit % Blocks.BITS / Long.SIZE * Long.BYTES;
  }

  /** The bits in one block of the map, as they are now. */
  public BitSet block(long fbn) {
    byte[] bits = new byte[Blocks.BYTES];
    tree.read(fbn, 0, MemorySegment.ofArray(bits));
    return BitSet.valueOf(bits);
  }
}
