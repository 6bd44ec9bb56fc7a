package cairn.fs.space;

import static cairn.fs.format.AggregateMaps.AREA_BLOCKS;

import cairn.api.raid.GroupGeometry;
import cairn.api.raid.RaidArray;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Move;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds room for plots. The disks of an area are handed out one after the other, so a file that is
 * written in sequence fills whole stripes. The allocator's lock guards it.
 */
final class Plots {
  /** The areas that one consistency point may look at in vain. */
  private static final long MAX_MISSES = 65536;

  /** So many areas are provisioned at a time, if none is free below the marks. */
  private static final long AREAS_AT_A_TIME = 4;

  /**
   * A search through one group.
   *
   * @param apart whether it takes only areas that have nothing but plots
   */
  private record Search(int group, boolean apart) {}

  private final RaidArray array;
  private final Provisioning provisioning;
  private final BusyStripes busy;
  private final Map<Search, Long> positions = new HashMap<>();
  private final Set<Search> wrapped = new HashSet<>();

  /** The first pvbns of the plots that the last consistency point does not know yet. */
  private final Set<Long> fresh = new HashSet<>();

  private long misses;
  private boolean hostRefused;
  private int group;

  Plots(RaidArray array, Provisioning provisioning, BusyStripes busy) {
    this.array = array;
    this.provisioning = provisioning;
    this.busy = busy;
  }

  /** Moves on to a consistency point, which has these moves still to make. */
  void advance(List<Move> moves) {
    fresh.clear();
    wrapped.clear();
    misses = 0;
    hostRefused = false;
    for (Move move : moves) {
      if (move.inPlot()) {
        fresh.add(move.home() & -AREA_BLOCKS);
      }
    }
  }

  /** Whether the area that begins at a pvbn is a plot. */
  boolean isPlot(UsedBlocks used, long firstPvbn) {
    return fresh.contains(firstPvbn) || used.isPlot(firstPvbn);
  }

  /** The first pvbn of a new plot, or 0. Plots never take more than half of the free space. */
  long take(UsedBlocks used) throws IOException {
    AggregateMaps maps = used.maps();
    long free = provisioning.capacityBlocks() - maps.usedBlocks() - maps.snapshotBlocks();
    if (maps.asideBlocks() + (fresh.size() + 1L) * AREA_BLOCKS > free / 2) {
      return 0;
    }
    long plot = search(used, true);
    while (plot == 0 && misses < MAX_MISSES && provisionMore()) {
      plot = search(used, true);
    }
    plot = plot == 0 ? search(used, false) : plot;
    if (plot != 0) {
      fresh.add(plot);
    }
    return plot;
  }

  private boolean provisionMore() throws IOException {
    if (hostRefused || provisioning.isComplete()) {
      return false;
    }
    long columns = array.geometry().stream().mapToLong(each -> each.firstPvbns().size()).sum();
    long more = AREAS_AT_A_TIME * AREA_BLOCKS * columns;
    hostRefused = !provisioning.raiseTo(provisioning.provisionedBlocks() + more);
    return !hostRefused;
  }

  private long search(UsedBlocks used, boolean apart) {
    List<GroupGeometry> groups = array.geometry();
    for (int tried = 0; tried < groups.size(); tried++) {
      GroupGeometry geometry = groups.get(group);
      long plot = search(used, new Search(group, apart), geometry);
      if (plot == 0 || plot >= geometry.firstPvbns().getLast()) {
        group = (group + 1) % groups.size();
      }
      if (plot != 0) {
        return plot;
      }
    }
    return 0;
  }

  /** Goes round once in a consistency point, and then waits at the mark for that to rise. */
  private long search(UsedBlocks used, Search search, GroupGeometry geometry) {
    long areas = provisioning.mark(search.group()) / AREA_BLOCKS;
    long position = positions.getOrDefault(search, 0L);
    long plot = 0;
    while (plot == 0 && misses < MAX_MISSES) {
      if (position < areas) {
        plot = freeColumn(used, search, geometry, position * AREA_BLOCKS);
        position += plot == 0 ? 1 : 0;
        misses += plot == 0 ? 1 : 0;
      } else if (wrapped.add(search)) {
        position = 0;
      } else {
        break;
      }
    }
    positions.put(search, position);
    return plot;
  }

  private long freeColumn(UsedBlocks used, Search search, GroupGeometry geometry, long stripe) {
    long found = 0;
    for (long firstPvbn : geometry.firstPvbns()) {
      long first = firstPvbn + stripe;
      if (!isPlot(used, first)) {
        boolean empty = used.countInArea(first) == 0 && used.within(first, AREA_BLOCKS).isEmpty();
        if (!empty && search.apart()) {
          return 0;
        }
        found = empty && found == 0 ? first : found;
      }
    }
    return found != 0 && busy.within(search.group(), stripe, AREA_BLOCKS).isEmpty() ? found : 0;
  }
}
