package cairn.raid.array;

import cairn.api.raid.GroupGeometry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Finds the column that holds a pvbn. Immutable. */
final class AddressMap {
  record Column(int group, int member, long firstPvbn, long stripes) {}

  private final List<GroupGeometry> geometry;
  private final List<Column> columns = new ArrayList<>();
  private final long[] firstPvbns;

  AddressMap(List<GroupGeometry> geometry) {
    this.geometry = geometry;
    for (int group = 0; group < geometry.size(); group++) {
      List<Long> firsts = geometry.get(group).firstPvbns();
      for (int member = 0; member < firsts.size(); member++) {
        columns.add(new Column(group, member, firsts.get(member), geometry.get(group).stripes()));
      }
    }
    columns.sort(Comparator.comparingLong(Column::firstPvbn));
    firstPvbns = columns.stream().mapToLong(Column::firstPvbn).toArray();
  }

  List<GroupGeometry> geometry() {
    return geometry;
  }

  Column columnOf(long firstPvbn, int count) {
    int found = Arrays.binarySearch(firstPvbns, firstPvbn);
    int index = found >= 0 ? found : -found - 2;
    if (index < 0 || firstPvbn - firstPvbns[index] > columns.get(index).stripes() - count) {
      throw new IllegalArgumentException(
          count + " blocks from pvbn " + firstPvbn + " are not in one column");
    }
    return columns.get(index);
  }
}
