package cairn.fs.space;

import cairn.api.raid.GroupGeometry;
import java.util.List;

/** Where a pvbn lies. */
record Place(int group, int column, long stripe) {
  static Place of(List<GroupGeometry> groups, long pvbn) {
    for (int group = 0; group < groups.size(); group++) {
      List<Long> firstPvbns = groups.get(group).firstPvbns();
      for (int column = 0; column < firstPvbns.size(); column++) {
        long stripe = pvbn - firstPvbns.get(column);
        if (stripe >= 0 && stripe < groups.get(group).stripes()) {
          return new Place(group, column, stripe);
        }
      }
    }
    throw new IllegalArgumentException("pvbn " + pvbn + " is on no disk");
  }
}
