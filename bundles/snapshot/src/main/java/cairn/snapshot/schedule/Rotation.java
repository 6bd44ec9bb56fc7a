package cairn.snapshot.schedule;

import cairn.api.snapshot.RetentionPolicy;
import cairn.api.snapshot.RetentionPolicy.Period;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.VolumeInfo;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Takes a volume's snapshot if one is due, and deletes those that have had their time. */
public record Rotation(Schedules schedules, SnapshotStore store, RetentionPolicy policy) {
  /** One thread at a time may call this for a volume. After a failure it can be called again. */
  public void run(VolumeInfo volume) {
    if (volume.mirror()) {
      // Its snapshots come from its source, and go when they go there.
      return;
    }
    long volumeId = volume.root().volumeId();
    LocalDateTime hour = schedules.thisHour();
    Optional<LocalDateTime> done = schedules.doneUntil(volumeId);
    if (done.isEmpty() || done.get().isAfter(hour)) {
      schedules.setDoneUntil(volumeId, hour);
      return;
    }
    Schedule schedule = schedules.of(volumeId);
    Optional<Period> due =
        schedule.due(done.get(), hour, (period, slot) -> wasServed(volumeId, period, slot, hour));
    if (due.isEmpty()) {
      return;
    }
    if (!isTaken(volumeId, due.get(), hour)) {
      store.create(volumeId, ScheduledNames.of(due.get(), hour));
    }
    expire(volume, due.get(), schedule.keep(due.get()));
    schedules.setDoneUntil(volumeId, hour);
  }

  /** A snapshot of a rarer period stands for this one too. */
  private boolean isTaken(long volumeId, Period period, LocalDateTime hour) {
    List<String> names =
        Stream.of(Period.values())
            .filter(other -> other.compareTo(period) <= 0)
            .map(other -> ScheduledNames.of(other, hour))
            .toList();
    return store.list(volumeId).stream().map(Snapshot::name).anyMatch(names::contains);
  }

  private void expire(VolumeInfo volume, Period period, int keep) {
    long volumeId = volume.root().volumeId();
    Instant now = schedules.clock().instant();
    List<Snapshot> offered = series(volumeId, period);
    if (offered.size() < 2) {
      return;
    }
    Set<Long> expired =
        policy.expired(new RetentionPolicy.Series(volume.name(), period, keep, offered, now));
    // Listed again, since one may have been renamed or held while the policy thought.
    store.deleteIfNamed(
        volumeId,
        series(volumeId, period).stream()
            .filter(snapshot -> snapshot.id() < offered.getLast().id())
            .filter(snapshot -> expired.contains(snapshot.id()) && !isProtected(snapshot, now))
            .collect(Collectors.toMap(Snapshot::id, Snapshot::name)));
  }

  /**
   * After a clock that was behind has been set right, slots come again that have had their turn.
   */
  private boolean wasServed(long volumeId, Period period, LocalDateTime slot, LocalDateTime hour) {
    String first = ScheduledNames.of(period, slot);
    String current = ScheduledNames.of(period, hour);
    return series(volumeId, period).stream()
        .map(Snapshot::name)
        .anyMatch(name -> name.compareTo(first) >= 0 && name.compareTo(current) < 0);
  }

  private List<Snapshot> series(long volumeId, Period period) {
    return store.list(volumeId).stream()
        .filter(snapshot -> ScheduledNames.periodOf(snapshot.name()).equals(Optional.of(period)))
        .toList();
  }

  private static boolean isProtected(Snapshot snapshot, Instant now) {
    Instant until = snapshot.lockedUntil();
    return !snapshot.holds().isEmpty()
        || !snapshot.clones().isEmpty()
        || (until != null && until.isAfter(now));
  }
}
