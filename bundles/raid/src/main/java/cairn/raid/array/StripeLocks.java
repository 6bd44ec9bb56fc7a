package cairn.raid.array;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Exclusive locks on ranges of stripes, granted in the order asked, and watches on them. */
final class StripeLocks {
  private final List<Range> claims = new ArrayList<>();
  private final List<Range> watches = new ArrayList<>();

  /** A lock or a watch. Closing it ends it. */
  final class Range implements AutoCloseable {
    private final int group;
    private final long first;
    private final long end;

    /** Of a write: the only stripes of the range that it has. */
    private final @Nullable Stripes changed;

    private final BitSet written = new BitSet(0);

    private Range(int group, long first, long count, @Nullable Stripes changed) {
      this.group = group;
      this.first = first;
      this.end = first + count;
      this.changed = changed;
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
      if (group != other.group || first >= other.end || other.first >= end) {
        return false;
      }
      return changed != null ? other.among(changed).findAny().isPresent() : hasAnyOf(other);
    }

    private boolean hasAnyOf(Range other) {
      return other.changed == null || among(other.changed).findAny().isPresent();
    }

    /** Those of some stripes that it has. */
    private LongStream among(Stripes stripes) {
      return IntStream.range(stripes.below(first), stripes.below(end))
          .mapToLong(stripes::get)
          .filter(stripe -> changed == null || changed.indexOf(stripe) >= 0);
    }
  }

  /** For a repair or a comparison, which changes no block's true contents. */
  Range lock(int group, long first, long count) {
    return acquire(new Range(group, first, count, null));
  }

  Range lockToWrite(int group, Stripes stripes) {
    long first = stripes.get(0);
    return acquire(new Range(group, first, stripes.get(stripes.count() - 1) + 1 - first, stripes));
  }

  synchronized Range watch(int group, long first, int count) {
    Range watch = new Range(group, first, count, null);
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
      if (range.changed != null && watch.group == range.group) {
        watch
            .among(range.changed)
            .forEach(stripe -> watch.written.set((int) (stripe - watch.first)));
      }
    }
    claims.remove(range);
    notifyAll();
  }
}
