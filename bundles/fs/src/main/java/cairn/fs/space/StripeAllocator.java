package cairn.fs.space;

import static cairn.fs.format.AggregateMaps.AREA_BLOCKS;

import cairn.api.raid.GroupGeometry;
import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.format.AggregateMaps;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
    ANY_AREA(0),
    /** Only a replay can need this, on a host that has taken space back. */
    BEYOND_THE_MARK(0);

    /** An area is read if one block in so many is free; 0 for any block at all. */
    final int rarity;

    Search(int rarity) {
      this.rarity = rarity;
    }
  }

  private record Cursor(Search search, int group) {}

  private final PhysicalBlocks blocks;
  private final Provisioning provisioning;
  private final BusyStripes busy = new BusyStripes();
  private final Map<Cursor, Long> positions = new HashMap<>();

  /** The searches that have found nothing below a mark since the last consistency point. */
  private final Map<Cursor, Long> exhaustedBelow = new HashMap<>();

  private UsedBlocks used;
  private int lastGroup;

  public StripeAllocator(
      PhysicalBlocks blocks, Provisioning provisioning, List<AggregateMaps> images) {
    this.blocks = blocks;
    this.provisioning = provisioning;
    used = new UsedBlocks(images, blocks.fromDisk());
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
   * Which of these blocks of one column an uncommitted generation has, or may get. Never waits for
   * a disk.
   */
  public BitSet busy(long firstPvbn, int count) {
    return busy.blocks(Place.of(blocks.array().geometry(), firstPvbn), count);
  }

  /** Moves on to a durable consistency point, once the one before it has no reader. */
  public synchronized void advance(long generation, List<AggregateMaps> images) {
    used = new UsedBlocks(images, blocks.fromDisk());
    busy.releaseThrough(generation);
    exhaustedBelow.clear();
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
    long steps = areas;
    if (search.rarity > 0) {
      steps =
          exhaustedBelow.getOrDefault(cursor, 0L) == mark ? 0 : Math.min(areas, SHORT_SEARCH_AREAS);
    }
    for (long step = 0; step < steps; step++) {
      long position = positions.getOrDefault(cursor, 0L) % areas;
      long first = position * AREA_BLOCKS;
      int stripes = (int) Math.min(AREA_BLOCKS, mark - first);
      if (isPromising(search, geometry, first, stripes)) {
        var area =
            new Area(group, geometry, first, stripes, used, busy.within(group, first, stripes));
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
      free -= used.countInArea(firstPvbn + first);
    }
    return search.rarity == 0 ? free > 0 : free * search.rarity >= size;
  }
}
