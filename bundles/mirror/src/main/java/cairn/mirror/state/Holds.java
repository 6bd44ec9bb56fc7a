package cairn.mirror.state;

import cairn.api.snapshot.Snapshot;
import cairn.mirror.engine.Host;
import java.time.Instant;
import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The holds that one end of one relationship has on the snapshots of its volume. */
public record Holds(Host host, long volumeId, String holder) {
  /**
   * Holds these snapshots, if they exist, and then lets go of all others.
   *
   * @return those that it let go of
   */
  public Set<UUID> keepOnly(Collection<UUID> keep) {
    for (Snapshot snapshot : host.snapshots().list(volumeId)) {
      if (keep.contains(snapshot.uuid()) && !snapshot.holds().contains(holder)) {
        host.snapshots().hold(volumeId, snapshot.id(), holder);
      }
    }
    Set<UUID> released = new HashSet<>();
    for (Snapshot snapshot : host.snapshots().list(volumeId)) {
      if (!keep.contains(snapshot.uuid()) && snapshot.holds().contains(holder)) {
        host.snapshots().release(volumeId, snapshot.id(), holder);
        released.add(snapshot.uuid());
      }
    }
    return released;
  }

  /** Deletes those of the chosen snapshots that nobody needs. */
  public void sweep(Predicate<Snapshot> chosen) {
    Map<Long, String> names =
        host.snapshots().list(volumeId).stream()
            .filter(chosen)
            .filter(snapshot -> snapshot.holds().isEmpty() && !isFixed(snapshot))
            .collect(Collectors.toMap(Snapshot::id, Snapshot::name));
    if (!names.isEmpty()) {
      host.snapshots().deleteIfNamed(volumeId, names);
    }
  }

  public boolean isNeededByOthers(Snapshot snapshot) {
    return isFixed(snapshot) || snapshot.holds().stream().anyMatch(other -> !other.equals(holder));
  }

  /** Whether it is locked, or a clone's base. */
  public boolean isFixed(Snapshot snapshot) {
    Instant until = snapshot.lockedUntil();
    return !snapshot.clones().isEmpty() || (until != null && until.isAfter(host.clock().now()));
  }
}
