package cairn.fs.space;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** The stripes that uncommitted generations have claimed. Any thread may call it. */
final class BusyStripes {
  private record Run(long end, long generation) {}

  private final Map<Integer, TreeMap<Long, Run>> runsByGroup = new HashMap<>();

  /** Holds stripes that are not busy. */
  synchronized void hold(int group, long first, int count, long generation) {
    TreeMap<Long, Run> runs = runs(group);
    Map.Entry<Long, Run> before = runs.lowerEntry(first);
    boolean joins = before != null && before.getValue().equals(new Run(first, generation));
    runs.put(before != null && joins ? before.getKey() : first, new Run(first + count, generation));
  }

  /** Which of these stripes, counted from the first, are busy. */
  synchronized BitSet within(int group, long first, int count) {
    var busy = new BitSet();
    TreeMap<Long, Run> runs = runs(group);
    Long before = runs.floorKey(first);
    runs.subMap(before == null ? first : before, first + count)
        .forEach(
            (start, run) ->
                busy.set(
                    Math.clamp(start - first, 0, count), Math.clamp(run.end() - first, 0, count)));
    return busy;
  }

  synchronized void releaseThrough(long generation) {
    for (TreeMap<Long, Run> runs : runsByGroup.values()) {
      runs.values().removeIf(run -> run.generation() <= generation);
    }
  }

  private TreeMap<Long, Run> runs(int group) {
    return runsByGroup.computeIfAbsent(group, _ -> new TreeMap<>());
  }
}
