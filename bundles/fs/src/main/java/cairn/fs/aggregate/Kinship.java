package cairn.fs.aggregate;

import cairn.fs.format.MirrorRoot.Relative;
import cairn.fs.format.SnapshotLabel;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.layer.SnapshotTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Carries the groups of snapshots from a mirror's source to its destination. Merging groups is
 * always safe, so where the source cannot say who is whose neighbour, all are.
 */
final class Kinship {
  private Kinship() {}

  /** Some of a volume's snapshots, grouped as they would be if the others were deleted. */
  static List<Relative> of(SnapshotTable table, Set<UUID> kept) {
    return only(
        kept,
        table.byId().values().stream()
            .map(
                snapshot ->
                    new Relative(
                        snapshot.olderGroup(),
                        snapshot.newerGroup(),
                        snapshot.label().withHolds(Set.of()).withLock(0)))
            .toList());
  }

  /**
   * A destination's snapshots, with the groups and names that they have at the source.
   *
   * @param table those that stay, and last the one that arrives
   * @param now a snapshot that is locked until later keeps its name
   */
  static List<SnapshotRecord> adopt(
      List<SnapshotRecord> table, List<Relative> relatives, long now) {
    Map<UUID, Relative> byUuid = new HashMap<>();
    // The source counts on some that go in this very step, and that link those on either side.
    only(table.stream().map(own -> own.label().uuid()).collect(Collectors.toSet()), relatives)
        .forEach(relative -> byUuid.put(relative.label().uuid(), relative));
    boolean allKnown = table.stream().allMatch(own -> byUuid.containsKey(own.label().uuid()));
    Set<String> taken = new HashSet<>();
    Predicate<SnapshotLabel> keepsName =
        label -> !byUuid.containsKey(label.uuid()) || label.lockedUntil() > now;
    table.stream()
        .map(SnapshotRecord::label)
        .filter(keepsName)
        .forEach(label -> taken.add(label.name()));
    List<SnapshotRecord> adopted = new ArrayList<>();
    for (SnapshotRecord own : table) {
      Relative source = byUuid.get(own.label().uuid());
      SnapshotLabel label =
          source == null || keepsName.test(own.label())
              ? own.label()
              : own.label().withName(unused(source.label().name(), taken));
      boolean grouped = allKnown && source != null;
      adopted.add(
          new SnapshotRecord(
              own.id(),
              grouped && source != null ? source.olderGroup() : 0,
              grouped && source != null ? source.newerGroup() : 0,
              own.info(),
              label));
    }
    return adopted;
  }

  private static List<Relative> only(Set<UUID> kept, List<Relative> all) {
    Map<Long, Long> merged = new HashMap<>();
    for (Relative snapshot : all) {
      long older = find(merged, snapshot.olderGroup());
      long newer = find(merged, snapshot.newerGroup());
      if (!kept.contains(snapshot.label().uuid()) && older != newer) {
        merged.put(Math.max(older, newer), Math.min(older, newer));
      }
    }
    return all.stream()
        .filter(snapshot -> kept.contains(snapshot.label().uuid()))
        .map(
            snapshot ->
                new Relative(
                    find(merged, snapshot.olderGroup()),
                    find(merged, snapshot.newerGroup()),
                    snapshot.label()))
        .toList();
  }

  private static String unused(String wanted, Set<String> taken) {
    String name = wanted;
    for (int number = 2; !taken.add(name); number++) {
      String suffix = "+" + number;
      int length = Math.min(wanted.length(), SnapshotLabel.MAX_TEXT_BYTES - suffix.length());
      name = wanted.substring(0, length) + suffix;
    }
    return name;
  }

  private static long find(Map<Long, Long> merged, long group) {
    long found = group;
    for (Long next = merged.get(found); next != null; next = merged.get(found)) {
      found = next;
    }
    return found;
  }
}
