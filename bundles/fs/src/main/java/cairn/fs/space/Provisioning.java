package cairn.fs.space;

import cairn.api.raid.GroupGeometry;
import cairn.api.raid.RaidArray;
import cairn.fs.format.RootRecord;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;

/** For each group, the mark below which the host has set space aside. Any thread may call it. */
public final class Provisioning {
  private final RaidArray array;
  private final AtomicLongArray marks = new AtomicLongArray(RootRecord.MAX_GROUPS);

  public Provisioning(RaidArray array, List<Long> marks) {
    this.array = array;
    for (int group = 0; group < marks.size(); group++) {
      this.marks.set(group, marks.get(group));
    }
  }

  public List<Long> marks() {
    return IntStream.range(0, array.geometry().size()).mapToObj(this::mark).toList();
  }

  long mark(int group) {
    return marks.get(group);
  }

  /** Raises a mark over stripes that are in use anyway. */
  void include(int group, long stripes) {
    marks.accumulateAndGet(group, stripes, Math::max);
  }

  public long capacityBlocks() {
    long blocks = 0;
    for (GroupGeometry group : array.geometry()) {
      blocks += group.stripes() * group.firstPvbns().size();
    }
    return blocks;
  }

  /** Whether nothing lies above the marks. */
  public boolean isComplete() {
    return provisionedBlocks() == capacityBlocks();
  }

  long provisionedBlocks() {
    List<GroupGeometry> groups = array.geometry();
    long blocks = 0;
    for (int group = 0; group < groups.size(); group++) {
      blocks += mark(group) * groups.get(group).firstPvbns().size();
    }
    return blocks;
  }

  /**
   * Asks again for what lies below the marks, since a copy of a disk may be sparse there.
   *
   * @return false if the host has no room
   */
  public boolean confirm() throws IOException {
    boolean room = true;
    for (int group = 0; group < array.geometry().size(); group++) {
      room &= mark(group) == 0 || array.provision(group, mark(group));
    }
    return room;
  }

  /**
   * Raises the marks, in proportion, until so many blocks or all of them lie below.
   *
   * @return false if the host has no room
   */
  boolean raiseTo(long blocks) throws IOException {
    List<GroupGeometry> groups = array.geometry();
    double share = Math.min(1, (double) blocks / capacityBlocks());
    boolean room = true;
    for (int group = 0; group < groups.size(); group++) {
      long stripes = (long) Math.ceil(share * groups.get(group).stripes());
      if (stripes > mark(group)) {
        if (array.provision(group, stripes)) {
          include(group, stripes);
        } else {
          room = false;
        }
      }
    }
    return room;
  }
}
