package cairn.fs.space;

import cairn.api.raid.GroupGeometry;
import java.util.BitSet;

/**
 * A run of stripes that one writer may fill.
 *
 * @param free the blocks that may be written: {@code column * stripes + stripe}
 * @param partial the stripes that hold live blocks
 */
record Claim(
    int group, GroupGeometry geometry, long firstStripe, int stripes, BitSet free, BitSet partial) {
  int columns() {
    return geometry.firstPvbns().size();
  }
}
