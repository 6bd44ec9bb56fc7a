package cairn.lock;

import cairn.api.lock.ByteRange;
import cairn.api.lock.LockException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The locked byte ranges of one file. Its volume's monitor guards it. */
final class Ranges {
  /** Each read and write looks at them all. */
  static final int MAX_PER_FILE = 16_384;

  /** Each unlock has them all try again. */
  static final int MAX_WAITERS = 256;

  record Held(Open open, ByteRange range) {}

  private final List<Held> held = new ArrayList<>(0);
  private final Limits limits;

  Ranges(Limits limits) {
    this.limits = limits;
  }

  boolean isEmpty() {
    return held.isEmpty();
  }

  List<ByteRange> of(Open open) {
    return held.stream().filter(one -> open.equals(one.open)).map(Held::range).toList();
  }

  /** What keeps an open from locking a range; null if nothing does. */
  @Nullable Held obstacle(Open open, ByteRange wanted) {
    for (Held one : held) {
      boolean compatible =
          open.equals(one.open)
              ? open.isPosix() || !wanted.exclusive()
              : !wanted.exclusive() && !one.range.exclusive();
      if (!compatible && overlap(one.range, wanted)) {
        return one;
      }
    }
    return null;
  }

  /**
   * Whether a read or a write is barred. A shared range bars even its own open's writes.
   *
   * @param open null for a caller that has none
   * @param bytes exclusive for a write
   */
  boolean bars(@Nullable Open open, ByteRange bytes) {
    boolean heedsPosix = open != null && !open.isPosix();
    for (Held one : held) {
      boolean against = one.range.exclusive() ? !one.open.equals(open) : bytes.exclusive();
      if (against && (heedsPosix || !one.open.isPosix()) && overlap(one.range, bytes)) {
        return true;
      }
    }
    return false;
  }

  /** Locks all of the ranges, or none and returns false. */
  boolean lock(Open open, List<ByteRange> wanted) {
    if (wanted.stream().anyMatch(range -> obstacle(open, range) != null)) {
      return false;
    }
    List<ByteRange> own = new ArrayList<>(of(open));
    for (int index = 0; index < wanted.size(); index++) {
      ByteRange range = wanted.get(index);
      if (open.isPosix()) {
        own = merged(without(own, range), range);
      } else if (range.exclusive()
          && wanted.subList(0, index).stream().anyMatch(earlier -> overlap(earlier, range))) {
        return false;
      } else {
        own.add(range);
      }
    }
    replace(open, own);
    return true;
  }

  /** Of two ranges that are stacked, the exclusive one goes first. */
  void unlock(Open open, long offsetBytes, long lengthBytes) {
    var exclusive = new ByteRange(offsetBytes, lengthBytes, true);
    if (open.isPosix()) {
      replace(open, without(of(open), exclusive));
    } else if (held.remove(new Held(open, exclusive))
        || held.remove(new Held(open, new ByteRange(offsetBytes, lengthBytes, false)))) {
      limits.adjust(open.client(), Limits.Item.RANGE, -1);
    } else {
      throw new LockException(LockException.Reason.NOT_LOCKED);
    }
  }

  /** Gives an open these ranges in place of those it has, unless that passes a limit. */
  void replace(Open open, List<ByteRange> ranges) {
    int more = ranges.size() - of(open).size();
    if (held.size() + more > MAX_PER_FILE) {
      throw new LockException(LockException.Reason.LIMIT);
    }
    limits.take(open.client(), Limits.Item.RANGE, more);
    held.removeIf(one -> open.equals(one.open));
    ranges.forEach(range -> held.add(new Held(open, range)));
  }

  /** An empty range overlaps one that has the bytes on both sides of it. */
  private static boolean overlap(ByteRange one, ByteRange other) {
    return startsBeforeEnd(one, other) && startsBeforeEnd(other, one);
  }

  private static boolean startsBeforeEnd(ByteRange one, ByteRange other) {
    return other.lengthBytes() == 0
        ? below(one.offsetBytes(), other.offsetBytes())
        : !below(other.lastByte(), one.offsetBytes());
  }

  private static List<ByteRange> without(List<ByteRange> ranges, ByteRange cut) {
    List<ByteRange> left = new ArrayList<>();
    for (ByteRange range : ranges) {
      if (!overlap(range, cut)) {
        left.add(range);
        continue;
      }
      if (below(range.offsetBytes(), cut.offsetBytes())) {
        left.add(between(range.offsetBytes(), cut.offsetBytes() - 1, range.exclusive()));
      }
      if (below(cut.lastByte(), range.lastByte())) {
        left.add(between(cut.lastByte() + 1, range.lastByte(), range.exclusive()));
      }
    }
    return left;
  }

  /** Adds a range that overlaps none of the others, and joins it to neighbours of its kind. */
  private static List<ByteRange> merged(List<ByteRange> ranges, ByteRange added) {
    List<ByteRange> result = new ArrayList<>();
    long first = added.offsetBytes();
    long last = added.lastByte();
    for (ByteRange range : ranges) {
      boolean alike = range.exclusive() == added.exclusive();
      if (alike && range.lastByte() + 1 == added.offsetBytes()) {
        first = range.offsetBytes();
      } else if (alike && added.lastByte() + 1 == range.offsetBytes()) {
        last = range.lastByte();
      } else {
        result.add(range);
      }
    }
    result.add(between(first, last, added.exclusive()));
    return result;
  }

  private static ByteRange between(long first, long last, boolean exclusive) {
    return new ByteRange(first, last - first + 1, exclusive);
  }

  private static boolean below(long one, long other) {
    return Long.compareUnsigned(one, other) < 0;
  }
}
