package cairn.fs.survey;

import cairn.fs.format.Blocks;
import cairn.fs.format.VvbnSpace;
import cairn.fs.survey.Survey.Step;
import cairn.fs.tree.Bitmap;
import java.util.BitSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToLongBiFunction;

/** Counts a volume's own blocks by comparing the active maps of its images. */
public final class BlockCounts {
  private BlockCounts() {}

  /** The blocks that any of some images has, and none of some others. */
  public static long count(Survey survey, Set<Long> in, Set<Long> notIn) {
    return sum(
        survey,
        (step, fbn) -> {
          var bits = new BitSet();
          in.forEach(id -> bits.or(bits(step, id, fbn)));
          for (long id : notIn) {
            if (!bits.isEmpty()) {
              bits.andNot(bits(step, id, fbn));
            }
          }
          return bits.cardinality();
        });
  }

  /** For each snapshot, the blocks that no other image has. */
  public static Map<Long, Long> exclusive(Survey survey) {
    Map<Long, Long> counts = new TreeMap<>();
    sum(
        survey,
        (step, fbn) -> {
          Set<Long> ids = step.volume().snapshots().byId().keySet();
          BitSet common = bits(step, 0, fbn);
          var seen = new BitSet();
          for (long id : ids) {
            BitSet bits = bits(step, id, fbn);
            var again = (BitSet) bits.clone();
            again.and(seen);
            common.or(again);
            seen.or(bits);
          }
          for (long id : ids) {
            BitSet bits = bits(step, id, fbn);
            bits.andNot(common);
            counts.merge(id, (long) bits.cardinality(), Long::sum);
          }
          return 0;
        });
    return counts;
  }

  /** Takes one step for each block of the maps. */
  private static long sum(Survey survey, ToLongBiFunction<Step, Long> counter) {
    VvbnSpace space = survey.step(step -> step.volume().record().space());
    long total = 0;
    for (long fbn = space.firstOwn() / Blocks.BITS; fbn <= space.end() / Blocks.BITS; fbn++) {
      long at = fbn;
      total += survey.step(step -> counter.applyAsLong(step, at));
    }
    return total;
  }

  private static BitSet bits(Step step, long id, long fbn) {
    BitSet bits = new Bitmap(step.image(id).activeMap(), step.virtual()).block(fbn);
    long inherited = step.volume().record().space().firstOwn() - fbn * Blocks.BITS;
    bits.clear(0, Math.clamp(inherited, 0, Blocks.BITS));
    return bits;
  }
}
