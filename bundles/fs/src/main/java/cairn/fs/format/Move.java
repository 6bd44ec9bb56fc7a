package cairn.fs.format;

import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * An entry of the move list: a volume's block that is to go to a certain pvbn, its <em>home</em>.
 * On disk: the u64 {@link Owner}, then the u64 pvbn, whose top bit says that it lies in a plot. The
 * list ends at the first entry that is zeros.
 */
public record Move(Owner block, long home, boolean inPlot) {
  public static final int PER_BLOCK = Blocks.BYTES / (2 * Long.BYTES);

  /** Null at the end of the list. */
  public static @Nullable Move read(MemorySegment entries, int index) {
    long owner = entries.getAtIndex(Blocks.U64, 2L * index);
    long home = entries.getAtIndex(Blocks.U64, 2L * index + 1);
    return owner == 0 ? null : new Move(Owner.decode(owner), home & Long.MAX_VALUE, home < 0);
  }

  public void write(MemorySegment entries, int index) {
    entries.setAtIndex(Blocks.U64, 2L * index, block.encode());
    entries.setAtIndex(Blocks.U64, 2L * index + 1, inPlot ? home | Long.MIN_VALUE : home);
  }

  /** The most blocks that a list of so many takes. */
  public static long listBlocks(long moves) {
    return moves == 0 ? 0 : 1 + moves / (PER_BLOCK / 2);
  }
}
