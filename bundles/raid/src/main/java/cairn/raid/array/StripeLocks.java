package cairn.raid.array;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Exclusive locks on ranges of stripes, granted in the order asked, and watches on them. */
final class StripeLocks {
  private final List<Range> claims = new ArrayList<>();
  private final List<Range> watches = new ArrayList<>();

  /** A lock or a watch. Closing it ends it. */
  final class Range implements AutoCloseable {
    private final int group;
    private final long first;
    private final long end;
    private final boolean changesData;
    private final BitSet written = new BitSet(0);

    private Range(int group, long first, long count, boolean changesData) {
      this.group = group;
      this.first = first;
      this.end = first + count;
      this.changesData = changesData;
    }

    /** The stripes of a watch, counted from its first, that have been written since it began. */
    BitSet written() {
      synchronized (StripeLocks.this) {
        return (BitSet) written.clone();
      }
    }

    @Override
    public void close() {
      release(this);
    }

    private boolean overlaps(Range other) {
      return group == other.group && first < other.end && other.first < end;
    }
  }

  /** For a repair or a comparison, which changes no block's true contents. */
  Range lock(int group, long first, long count) {
    return acquire(new Range(group, first, count, false));
  }

  Range lockToWrite(int group, long first, long count) {
    return acquire(new Range(group, first, count, true));
  }

  synchronized Range watch(int group, long first, int count) {
    Range watch = new Range(group, first, count, false);
    watches.add(watch);
    return watch;
  }

  private synchronized Range acquire(Range range) {
    claims.add(range);
    boolean interrupted = false;
    while (isBehindAnother(range)) {
      try {
        wait();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return range;
  }

  private boolean isBehindAnother(Range range) {
    for (Range earlier : claims) {
      if (earlier.overlaps(range)) {
        return !earlier.equals(range);
      }
    }
    return false;
  }

  private synchronized void release(Range range) {
    watches.remove(range);
    for (Range watch : watches) {
      if (range.changesData && watch.overlaps(range)) {
        watch.written.set(
            (int) (Math.max(range.first, watch.first) - watch.first),
            (int) (Math.min(range.end, watch.end) - watch.first));
      }
    }
    claims.remove(range);
    notifyAll();
  }
}
