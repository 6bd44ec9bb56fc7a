package cairn.fs.tree;

import cairn.fs.cache.BlockArena;
import cairn.fs.format.Blocks;
import cairn.fs.format.TreeRoot;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;

/** An active map in a consistency point. If a block of it is lost, all that it covers is in use. */
public final class BitmapEditor {
  private final TreeEditor tree;

  public BitmapEditor(TreeRoot root, BlockStore store, BlockArena arena) {
    tree = new TreeEditor(root, store, arena, (byte) 0xff);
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
