package cairn.fs.policy;

import cairn.api.fs.Handle;
import cairn.api.layout.Outcome;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Counts what became of written blocks, by volume and by file. Any thread may call it. */
public final class Outcomes {
  private static final int MAX_KEPT = 4096;

  private final LinkedHashMap<Long, AtomicLongArray> byVolume = new LinkedHashMap<>();
  private final LinkedHashMap<Handle, AtomicLongArray> byFile = new LinkedHashMap<>();

  /** What counts a block of a file. */
  public synchronized Consumer<Outcome> counter(Handle file) {
    AtomicLongArray volume = use(byVolume, file.volumeId());
    AtomicLongArray own = use(byFile, file);
    return outcome -> {
      volume.incrementAndGet(outcome.ordinal());
      own.incrementAndGet(outcome.ordinal());
    };
  }

  /** Counts overwritten blocks of files that no policy was asked about. */
  public synchronized void countUnoffered(long volumeId, long blocks) {
    use(byVolume, volumeId).addAndGet(Outcome.UNMARKED.ordinal(), blocks);
  }

  public synchronized Map<Outcome, Long> of(long volumeId) {
    return describe(byVolume.get(volumeId));
  }

  public synchronized Map<Outcome, Long> of(Handle file) {
    return describe(byFile.get(file));
  }

  private static <K> AtomicLongArray use(LinkedHashMap<K, AtomicLongArray> table, K key) {
    AtomicLongArray known = table.get(key);
    AtomicLongArray counts = known == null ? new AtomicLongArray(Outcome.values().length) : known;
    table.putLast(key, counts);
    if (table.size() > MAX_KEPT) {
      table.pollFirstEntry();
    }
    return counts;
  }

  private static Map<Outcome, Long> describe(@Nullable AtomicLongArray counts) {
    Map<Outcome, Long> all = new EnumMap<>(Outcome.class);
    for (Outcome outcome : Outcome.values()) {
      all.put(outcome, counts == null ? 0 : counts.get(outcome.ordinal()));
    }
    return all;
  }
}
