package cairn.raid.array;

import cairn.api.raid.ArrayStatus.Role;
import cairn.api.raid.GroupGeometry;
import cairn.raid.format.Superblock.GroupEntry;
import cairn.raid.parity.Parity;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A RAID group at one moment.
 *
 * @param places by member: the data columns, then the parities
 * @param joining disks that are being zeroed to become data columns
 */
record Group(int index, long stripes, int parities, List<Place> places, List<Drive> joining) {
  int columns() {
    return places.size() - parities;
  }

  Parity parity() {
    return new Parity(columns(), parities);
  }

  Place place(int member) {
    return places.get(member);
  }

  List<Place> parityPlaces() {
    return places.subList(columns(), places.size());
  }

  Role role(int member) {
    if (member < columns()) {
      return Role.DATA;
    }
    return member == columns() ? Role.PARITY : Role.DPARITY;
  }

  List<Drive> drives() {
    return Stream.concat(places.stream().flatMap(p -> p.drives().stream()), joining.stream())
        .toList();
  }

  List<Drive> incoming() {
    return places.stream().map(Place::incoming).filter(Objects::nonNull).toList();
  }

  /** How many more disks it can lose; negative if it has lost too many. */
  int margin() {
    return parities - (int) places.stream().filter(place -> place.current() == null).count();
  }

  Group mapPlaces(UnaryOperator<Place> change) {
    return new Group(index, stripes, parities, places.stream().map(change).toList(), joining);
  }

  Group without(Drive drive) {
    List<Drive> others = joining.stream().filter(other -> !other.equals(drive)).toList();
    return new Group(index, stripes, parities, places, others).mapPlaces(p -> p.without(drive));
  }

  Group withJoining(List<Drive> more) {
    return new Group(
        index, stripes, parities, places, Stream.concat(joining.stream(), more.stream()).toList());
  }

  Group withColumn(long firstPvbn, Drive drive) {
    List<Place> wider = new ArrayList<>(places);
    wider.add(columns(), Place.of(firstPvbn, drive));
    return new Group(index, stripes, parities, List.copyOf(wider), without(drive).joining());
  }

  GroupGeometry geometry() {
    return new GroupGeometry(
        stripes, places.stream().limit(columns()).map(Place::firstPvbn).toList());
  }

  GroupEntry describe() {
    return new GroupEntry(
        stripes,
        places.stream().map(Place::describe).toList(),
        joining.stream().map(Drive::id).toList());
  }
}
