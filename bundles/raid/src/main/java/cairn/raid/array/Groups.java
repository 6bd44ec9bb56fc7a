package cairn.raid.array;

import static cairn.api.raid.GroupGeometry.ALIGNMENT_BLOCKS;

import cairn.api.raid.RaidLevel;
import cairn.raid.format.Layout;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;

/** Arithmetic on an array's list of groups. */
final class Groups {
  private Groups() {}

  /** Refuses a number of disks that cannot be made into groups. */
  static void checkEnough(RaidLevel level, int groupDataDisks, int disks) throws IOException {
    int groups = Math.max(1, Math.ceilDiv(disks, groupDataDisks + level.parityDisks()));
    int needed = groups * (level.parityDisks() + 1);
    if (disks < needed) {
      throw new IOException(
          "new %s groups need at least %d disks here, and have %d"
              .formatted(level.name().toLowerCase(Locale.ROOT), needed, disks));
    }
  }

  /** Appends as few groups as will hold the disks, of even widths. The last disks hold parity. */
  static List<Group> append(
      List<Group> groups, RaidLevel level, int groupDataDisks, List<Drive> drives) {
    List<Group> all = new ArrayList<>(groups);
    int parities = level.parityDisks();
    List<Drive> rest = drives;
    for (int left = Math.ceilDiv(drives.size(), groupDataDisks + parities); left > 0; left--) {
      List<Drive> members = rest.subList(0, Math.ceilDiv(rest.size(), left));
      rest = rest.subList(members.size(), rest.size());
      long stripes = members.stream().mapToLong(d -> Layout.stripes(d.disk())).min().orElseThrow();
      long pvbn = nextPvbn(all);
      List<Place> places = new ArrayList<>();
      for (Drive drive : members) {
        places.add(Place.of(places.size() < members.size() - parities ? pvbn : 0, drive));
        pvbn += aligned(stripes);
      }
      all.add(new Group(all.size(), stripes, parities, List.copyOf(places), List.of()));
    }
    return List.copyOf(all);
  }

  /** Where the next data column starts. */
  static long nextPvbn(List<Group> groups) {
    long next = ALIGNMENT_BLOCKS;
    for (Group group : groups) {
      for (long first : group.geometry().firstPvbns()) {
        next = Math.max(next, first + aligned(group.stripes()));
      }
    }
    return next;
  }

  static List<Group> with(List<Group> groups, int index, UnaryOperator<Group> change) {
    return groups.stream().map(g -> g.index() == index ? change.apply(g) : g).toList();
  }

  private static long aligned(long stripes) {
    return Math.ceilDiv(stripes, ALIGNMENT_BLOCKS) * ALIGNMENT_BLOCKS;
  }
}
