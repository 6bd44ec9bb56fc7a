package cairn.api.raid;

import java.lang.foreign.MemorySegment;
import java.util.BitSet;

/**
 * New blocks for a run of stripes in one group. Block {@code column * stripes + stripe} of {@code
 * data} belongs to that column and that stripe of the run.
 *
 * <p>A stripe that is not in {@code partial} has no live block: it is written whole, and the
 * unwritten blocks of {@code data} serve as padding. In a stripe that is, every other block is
 * kept. A stripe with no written block may be left alone.
 *
 * @param columns the group's columns when the run was chosen; a disk may have joined since
 * @param data off the heap and aligned to a block; RAID may use its unwritten blocks as scratch
 * @param written the blocks of {@code data} that are new
 * @param partial the stripes of the run, counted from 0, that hold live blocks
 */
public record StripeWrite(
    int group,
    long firstStripe,
    int stripes,
    int columns,
    MemorySegment data,
    BitSet written,
    BitSet partial) {
  /** The longest run. */
  public static final int MAX_STRIPES = 256;
}
