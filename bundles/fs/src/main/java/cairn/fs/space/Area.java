package cairn.fs.space;

import cairn.api.raid.GroupGeometry;
import cairn.api.raid.StripeWrite;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** What is free in the stripes that one entry of the space map describes on each disk. */
final class Area {
  /** Shorter runs of empty stripes are left to be filled together with their neighbours. */
  private static final int MIN_EMPTY_RUN = 16;

  private final int group;
  private final GroupGeometry geometry;
  private final long firstStripe;
  private final int stripes;
  private final List<BitSet> usedByColumn = new ArrayList<>();
  private final BitSet occupied = new BitSet();
  private final BitSet busy;

  Area(
      int group,
      GroupGeometry geometry,
      long firstStripe,
      int stripes,
      LongFunction<BitSet> usedFrom,
      BitSet busy) {
    this.group = group;
    this.geometry = geometry;
    this.firstStripe = firstStripe;
    this.stripes = stripes;
    this.busy = busy;
    for (long firstPvbn : geometry.firstPvbns()) {
      usedByColumn.add(usedFrom.apply(firstPvbn + firstStripe));
      occupied.or(usedByColumn.getLast());
    }
  }

  /** The first run of stripes with no live block, for up to so many blocks. */
  @Nullable Claim emptyRun(int blocks) {
    int wanted = Math.min(StripeWrite.MAX_STRIPES, Math.ceilDiv(blocks, usedByColumn.size()));
    var taken = (BitSet) occupied.clone();
    taken.or(busy);
    taken.set(stripes);
    for (int start = taken.nextClearBit(0); start < stripes; ) {
      int end = taken.nextSetBit(start);
      if (end - start >= Math.min(wanted, MIN_EMPTY_RUN)) {
        return claim(start, Math.min(wanted, end - start));
      }
      start = taken.nextClearBit(end);
    }
    return null;
  }

  /** The first run of stripes with any free block, for about so many blocks at most. */
  @Nullable Claim anyRun(int blocks) {
    int start = 0;
    while (start < stripes && (busy.get(start) || freeIn(start) == 0)) {
      start++;
    }
    int end = start;
    int limit = Math.min(stripes, start + StripeWrite.MAX_STRIPES);
    for (int found = 0; found < blocks && end < limit && !busy.get(end); end++) {
      found += freeIn(end);
    }
    return end == start ? null : claim(start, end - start);
  }

  private int freeIn(int stripe) {
    int free = 0;
    for (BitSet used : usedByColumn) {
      free += used.get(stripe) ? 0 : 1;
    }
    return free;
  }

  private Claim claim(int start, int count) {
    var free = new BitSet();
    for (int column = 0; column < usedByColumn.size(); column++) {
      BitSet used = usedByColumn.get(column);
      for (int stripe = 0; stripe < count; stripe++) {
        free.set(column * count + stripe, !used.get(start + stripe));
      }
    }
    return new Claim(
        group, geometry, firstStripe + start, count, free, occupied.get(start, start + count));
  }
}
