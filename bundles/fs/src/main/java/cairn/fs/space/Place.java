package cairn.fs.space;

import cairn.api.raid.GroupGeometry;
import java.util.List;

/** The stripe in which a pvbn lies. */
record Place(int group, long stripe) {
  static Place of(List<GroupGeometry> groups, long pvbn) {
    for (int group = 0; group < groups.size(); group++) {
      for (long first : groups.get(group).firstPvbns()) {
        if (pvbn >= first && pvbn < first + groups.get(group).stripes()) {
          return new Place(group, pvbn - first);
        }
      }
    }
    throw new IllegalArgumentException("pvbn " + pvbn + " is on no disk");
  }
}
