package cairn.fs.space;

import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The stripes that uncommitted generations have claimed. Any thread may call it. */
final class BusyStripes {
  /**
   * Consecutive stripes.
   *
   * @param written the blocks that are written there, as a claim numbers them; null while any may
   *     be
   */
  private record Run(long first, int stripes, long generation, @Nullable BitSet written) {}

  private final Map<Integer, TreeMap<Long, Run>> runsByGroup = new HashMap<>();

  /** Holds stripes that are not busy. */
  synchronized void hold(int group, long first, int count, long generation) {
    runs(group).put(first, new Run(first, count, generation, null));
  }

  /**
   * Says which blocks of a claim are written. RAID can then tell that the others do not matter, and
   * so make parity right when one of them has rotted.
   */
  synchronized void narrow(Claim claim, BitSet written) {
    runs(claim.group())
        .computeIfPresent(
            claim.firstStripe(),
            (first, run) ->
                new Run(first, run.stripes(), run.generation(), (BitSet) written.clone()));
  }

  /** Which of these stripes, counted from the first, are busy. */
  synchronized BitSet within(int group, long first, int count) {
    var busy = new BitSet();
    for (Run run : overlapping(group, first, count)) {
      long start = run.first() - first;
      busy.set(Math.clamp(start, 0, count), Math.clamp(start + run.stripes(), 0, count));
    }
    return busy;
  }

  /** Which of these blocks of one column, counted from the first, are written or may yet be. */
  synchronized BitSet blocks(Place first, int count) {
    var blocks = new BitSet();
    for (Run run : overlapping(first.group(), first.stripe(), count)) {
      BitSet written = run.written();
      long start = run.first() - first.stripe();
      for (long at = Math.max(0, start); at < Math.min(count, start + run.stripes()); at++) {
        int block = first.column() * run.stripes() + (int) (at - start);
        blocks.set((int) at, written == null || written.get(block));
      }
    }
    return blocks;
  }

  synchronized void releaseThrough(long generation) {
    for (TreeMap<Long, Run> runs : runsByGroup.values()) {
      runs.values().removeIf(run -> run.generation() <= generation);
    }
  }

  private Collection<Run> overlapping(int group, long first, int count) {
    Long before = runs(group).floorKey(first);
    return runs(group).subMap(before == null ? first : before, first + count).values();
  }

  private TreeMap<Long, Run> runs(int group) {
    return runsByGroup.computeIfAbsent(group, _ -> new TreeMap<>());
  }
}
