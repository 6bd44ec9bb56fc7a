package cairn.fs.check;

import cairn.api.raid.GroupGeometry;
import cairn.api.raid.RaidArray;
import cairn.api.raid.StripeWrite;
import cairn.fs.format.Blocks;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;

/** Compares parity with data in every stripe that has a block in use. */
final class ParityCheck {
  private ParityCheck() {}

  static void run(RaidArray array, MapUnion inUse, Findings findings) throws IOException {
    List<GroupGeometry> groups = array.geometry();
    for (int group = 0; group < groups.size(); group++) {
      GroupGeometry geometry = groups.get(group);
      for (long base = 0; base < geometry.stripes(); base += Blocks.BITS) {
        BitSet live = liveStripes(inUse, geometry, base);
        for (int from = live.nextSetBit(0); from >= 0; ) {
          int end = from + StripeWrite.MAX_STRIPES;
          long first = base + from;
          for (int bad : array.checkParity(group, first, live.get(from, end)).stream().toArray()) {
            String stripe = "RAID group " + group + ", stripe " + (first + bad);
            findings.report(() -> stripe, "parity and data disagree; a scrub can mend that");
          }
          from = live.nextSetBit(end);
        }
      }
    }
  }

  /** The stripes of one block of the bitmap. What is wrong with the map has been reported. */
  private static BitSet liveStripes(MapUnion inUse, GroupGeometry geometry, long base) {
    var live = new BitSet();
    for (long firstPvbn : geometry.firstPvbns()) {
      Findings.ignored()
          .attempt(() -> "", () -> live.or(inUse.bits((firstPvbn + base) / Blocks.BITS)));
    }
    return live.get(0, (int) Math.min(Blocks.BITS, geometry.stripes() - base));
  }
}
