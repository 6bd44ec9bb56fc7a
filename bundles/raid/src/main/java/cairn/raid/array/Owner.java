package cairn.raid.array;

import cairn.api.raid.BlockOwner;
import cairn.raid.parity.Evidence;
import java.io.IOException;
import java.util.BitSet;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * Asks the file system about stripes. Where it cannot answer, or is not there, every block may be
 * live and no checksum is known, which costs time and is always safe. Never called under a lock.
 */
final class Owner {
  private volatile @Nullable BlockOwner owner;

  void set(@Nullable BlockOwner newOwner) {
    owner = newOwner;
  }

  boolean isAttached() {
    return owner != null;
  }

  /** The stripes of a run that have a live block. */
  BitSet liveStripes(Group group, long firstStripe, int count) {
    BitSet stripes = new BitSet();
    for (int column = 0; column < group.columns(); column++) {
      stripes.or(live(group.place(column).firstPvbn() + firstStripe, count));
    }
    return stripes;
  }

  /** By stripe. Columns that join later count as live and unknown. */
  Evidence[] evidence(Group group, long firstStripe, int count) {
    int columns = group.columns();
    BitSet[] liveByColumn = new BitSet[columns];
    for (int column = 0; column < columns; column++) {
      liveByColumn[column] = live(group.place(column).firstPvbn() + firstStripe, count);
    }
    Evidence[] evidence = new Evidence[count];
    for (int stripe = 0; stripe < count; stripe++) {
      int live = -1 << columns;
      int known = 0;
      int[] checksums = new int[columns];
      for (int column = 0; column < columns; column++) {
        if (liveByColumn[column].get(stripe)) {
          live |= 1 << column;
          OptionalInt checksum = checksum(group.place(column).firstPvbn() + firstStripe + stripe);
          known |= checksum.isPresent() ? 1 << column : 0;
          checksums[column] = checksum.orElse(0);
        }
      }
      evidence[stripe] = new Evidence(live, known, checksums);
    }
    return evidence;
  }

  /** Tells of the lost members of each stripe of a run, and returns how many there are. */
  int damaged(Group group, long firstStripe, int[] lostByStripe) {
    BlockOwner asked = owner;
    int blocks = 0;
    for (int stripe = 0; stripe < lostByStripe.length; stripe++) {
      for (int rest = lostByStripe[stripe]; rest != 0 && asked != null; rest &= rest - 1) {
        Place place = group.place(Integer.numberOfTrailingZeros(rest));
        asked.damaged(place.firstPvbn() + firstStripe + stripe);
        blocks++;
      }
    }
    return blocks;
  }

  private BitSet live(long firstPvbn, int count) {
    BlockOwner asked = owner;
    try {
      return asked == null ? all(count) : asked.live(firstPvbn, count);
    } catch (IOException e) {
      return all(count);
    }
  }

  private OptionalInt checksum(long pvbn) {
    BlockOwner asked = owner;
    try {
      return asked == null ? OptionalInt.empty() : asked.checksum(pvbn);
    } catch (IOException e) {
      return OptionalInt.empty();
    }
  }

  private static BitSet all(int count) {
    BitSet all = new BitSet();
    all.set(0, count);
    return all;
  }
}
