package cairn.fs.tree;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.TreeRoot;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;

/** A stored map of blocks in use. Any thread may call it. */
public final class Bitmap {
  private final TreeReader tree;
  private final BlockSource source;
  private final StandIn standIn;

  /** A map in which all that a lost block covers is in use. */
  public Bitmap(TreeRoot root, BlockSource source) {
    this(root, source, StandIn.ONES);
  }

  public Bitmap(TreeRoot root, BlockSource source, StandIn standIn) {
    this.standIn = standIn;
    tree = new TreeReader(root);
    this.source = source;
  }

  public boolean get(long bit) {
    return (bytes(bit / Byte.SIZE, 1)[0] >> (bit % Byte.SIZE) & 1) != 0;
  }

  /** The bits in one block of the map. */
  public BitSet block(long fbn) {
    return BitSet.valueOf(bytes(fbn * Blocks.BYTES, Blocks.BYTES));
  }

  /** So many bits, counted from the first. */
  public BitSet range(long firstBit, int count) {
    int skipped = (int) (firstBit % Byte.SIZE);
    byte[] bits = bytes(firstBit / Byte.SIZE, Math.ceilDiv(skipped + count, Byte.SIZE));
    return BitSet.valueOf(bits).get(skipped, skipped + count);
  }

  /** The first block of the map, from this one on, that is stored; or {@link Blocks#END}. */
  public long nextBlock(long fbn) {
    return tree.nextData(source, fbn);
  }

  private byte[] bytes(long first, int count) {
    byte[] bytes = new byte[count];
    for (int done = 0; done < count; ) {
      int offset = (int) ((first + done) % Blocks.BYTES);
      int length = Math.min(count - done, Blocks.BYTES - offset);
      MemorySegment part = MemorySegment.ofArray(bytes).asSlice(done, length);
      try {
        tree.read(source, (first + done) / Blocks.BYTES, offset, part);
      } catch (DamagedException _) {
        standIn.read((first + done) / Blocks.BYTES, offset, part);
      }
      done += length;
    }
    return bytes;
  }
}
