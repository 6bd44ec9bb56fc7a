package cairn.fs.space;

import static cairn.fs.format.AggregateMaps.AREA_BLOCKS;

import cairn.api.raid.GroupGeometry;
import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Move;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Chooses stripes to write. Groups take turns, and in each a cursor goes round the areas, so that
 * blocks have time to be freed before it returns. Any thread may call it, and may wait for a disk.
 */
public final class StripeAllocator {
  /** How far a search goes before a less choosy one takes over. */
  private static final long SHORT_SEARCH_AREAS = 4096;

  /** The searches, from the best result to the last resort. */
  private enum Search {
    EMPTY_STRIPES(8),
    ROOMY_AREAS(4),
    OUTSIDE_PLOTS(0),
    ANY_AREA(0),
    /** Only a replay can need this, on a host that has taken space back. */
    BEYOND_THE_MARK(0);

    /** An area is read if one block in so many is free; 0 for any block at all. */
    final int rarity;

    Search(int rarity) {
      this.rarity = rarity;
    }

    boolean sparesPlots() {
      return compareTo(ANY_AREA) < 0;
    }
  }

  private record Cursor(Search search, int group) {}

  private final PhysicalBlocks blocks;
  private final Provisioning provisioning;
  private final BusyStripes busy = new BusyStripes();
  private final Map<Cursor, Long> positions = new HashMap<>();

  /** The searches that have found nothing below a mark since the last consistency point. */
  private final Map<Cursor, Long> exhaustedBelow = new HashMap<>();

  private final Plots plots;

  /** The free pvbns that blocks are moving to. The set is replaced, never changed. */
  private volatile NavigableSet<Long> homes = Collections.emptyNavigableSet();

  private UsedBlocks used;
  private int lastGroup;

  public StripeAllocator(
      PhysicalBlocks blocks, Provisioning provisioning, List<AggregateMaps> images) {
    this.blocks = blocks;
    this.provisioning = provisioning;
    used = new UsedBlocks(images, blocks.fromDisk());
    plots = new Plots(blocks.array(), provisioning, busy);
  }

  /** A writer that takes only empty stripes, and may find none. */
  public StripeWriter bulkWriter(long generation) {
    return new StripeWriter(
        blocks, busy, wanted -> claim(generation, wanted, Search.EMPTY_STRIPES));
  }

  /** A writer that finds every free block. */
  public StripeWriter thoroughWriter(long generation) {
    return new StripeWriter(blocks, busy, wanted -> claim(generation, wanted, Search.values()));
  }

  /** Keeps the stripe of a block that the log names. */
  public synchronized void reserve(long pvbn, long generation) {
    Place place = Place.of(blocks.array().geometry(), pvbn);
    if (busy.within(place.group(), place.stripe(), 1).isEmpty()) {
      busy.hold(place.group(), place.stripe(), 1, generation);
      provisioning.include(place.group(), place.stripe() + 1);
    }
  }

  /**
   * Which of some blocks, counted from the first, may not be written: those of busy stripes, homes,
   * and those of the oldest root that may have a reader.
   */
  public synchronized BitSet taken(long firstPvbn, int count) {
    BitSet taken = busy.blocks(Place.of(blocks.array().geometry(), firstPvbn), count);
    taken.or(used.within(firstPvbn, count));
    return withHomes(taken, firstPvbn, count);
  }

  /** Sets a plot aside, and returns its first pvbn; 0 if there is no room for one. */
  public synchronized long takePlot() {
    try {
      return plots.take(used);
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }

  /**
   * Moves on to a durable root, once the one before it has no reader. The homes of its moves are
   * kept from every other writer until the next.
   *
   * @return the moves whose homes are free, ready to be written
   */
  public synchronized List<HomeBatch> advance(
      long generation, List<AggregateMaps> images, List<Move> moves) {
    used = new UsedBlocks(images, blocks.fromDisk());
    busy.releaseThrough(generation);
    exhaustedBelow.clear();
    plots.advance(moves);
    List<GroupGeometry> groups = blocks.array().geometry();
    var kept = new TreeSet<Long>();
    List<Move> granted = new ArrayList<>();
    for (Move move : moves) {
      Place place = Place.of(groups, move.home());
      if (used.within(move.home(), 1).isEmpty()
          && busy.within(place.group(), place.stripe(), 1).isEmpty()
          && kept.add(move.home())) {
        granted.add(move);
      }
    }
    homes = kept;
    return HomeBatch.of(granted, groups, used);
  }

  /** Sets the bits of the homes among some blocks, counted from the first. */
  private BitSet withHomes(BitSet bits, long firstPvbn, int count) {
    homes.subSet(firstPvbn, firstPvbn + count).forEach(home -> bits.set((int) (home - firstPvbn)));
    return bits;
  }

  private synchronized @Nullable Claim claim(long generation, int wanted, Search... searches) {
    List<GroupGeometry> groups = blocks.array().geometry();
    for (Search search : searches) {
      for (int tried = 0; tried < groups.size(); tried++) {
        lastGroup = (lastGroup + 1) % groups.size();
        Claim claim = search(new Cursor(search, lastGroup), groups.get(lastGroup), wanted);
        if (claim != null) {
          busy.hold(claim.group(), claim.firstStripe(), claim.stripes(), generation);
          provisioning.include(claim.group(), claim.firstStripe() + claim.stripes());
          return claim;
        }
      }
    }
    return null;
  }

  private @Nullable Claim search(Cursor cursor, GroupGeometry geometry, int wanted) {
    Search search = cursor.search();
    int group = cursor.group();
    long mark = search == Search.BEYOND_THE_MARK ? geometry.stripes() : provisioning.mark(group);
    long areas = Math.ceilDiv(mark, AREA_BLOCKS);
    long steps = search.rarity > 0 ? Math.min(areas, SHORT_SEARCH_AREAS) : areas;
    if (search.sparesPlots() && exhaustedBelow.getOrDefault(cursor, 0L) == mark) {
      return null;
    }
    for (long step = 0; step < steps; step++) {
      long position = positions.getOrDefault(cursor, 0L) % areas;
      long first = position * AREA_BLOCKS;
      int stripes = (int) Math.min(AREA_BLOCKS, mark - first);
      if (isPromising(search, geometry, first, stripes)) {
        var area =
            new Area(
                group,
                geometry,
                first,
                stripes,
                pvbn -> withHomes(used.within(pvbn, stripes), pvbn, stripes),
                busy.within(group, first, stripes));
        Claim claim = search == Search.EMPTY_STRIPES ? area.emptyRun(wanted) : area.anyRun(wanted);
        if (claim != null) {
          positions.put(cursor, position);
          return claim;
        }
      }
      positions.put(cursor, position + 1);
    }
    exhaustedBelow.put(cursor, mark);
    return null;
  }

  private boolean isPromising(Search search, GroupGeometry geometry, long first, int stripes) {
    long size = (long) stripes * geometry.firstPvbns().size();
    long free = size;
    for (long firstPvbn : geometry.firstPvbns()) {
      if (search.sparesPlots() && plots.isPlot(used, firstPvbn + first)) {
        return false;
      }
      free -= used.countInArea(firstPvbn + first);
    }
    return search.rarity == 0 ? free > 0 : free * search.rarity >= size;
  }
}
