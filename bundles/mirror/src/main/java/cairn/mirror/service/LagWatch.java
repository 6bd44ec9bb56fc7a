package cairn.mirror.service;

import cairn.api.node.Events.Severity;
import cairn.api.shell.Durations;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.VolumeInfo;
import cairn.mirror.engine.Host;
import cairn.mirror.state.Outbound;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Slot;
import cairn.mirror.state.SnapshotNames;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Warns of mirrors that have fallen behind, once and then daily. Both ends do, since the one that
 * is switched off cannot. One thread at a time calls it.
 */
public final class LagWatch {
  private static final Duration REMINDER = Duration.ofDays(1);

  private final Host host;
  private Map<String, Instant> warned = Map.of();

  public LagWatch(Host host) {
    this.host = host;
  }

  /** The age of what a destination shows. */
  public static Optional<Duration> lag(Host host, Relationship relationship) {
    return Optional.ofNullable(relationship.copy())
        .map(copy -> age(host, Instant.ofEpochMilli(copy.takenMillis())));
  }

  /** As a source sees it: the age of the newest snapshot that it holds for the destination. */
  public static Optional<Duration> lag(Host host, Outbound outbound) {
    String holder = SnapshotNames.sourceHolder(outbound.subject().id());
    return host.snapshots().list(outbound.subject().source().volumeId()).reversed().stream()
        .filter(snapshot -> snapshot.holds().contains(holder))
        .map(Snapshot::created)
        .findFirst()
        .map(created -> age(host, created));
  }

  public void look() {
    Map<String, Instant> lagging = new HashMap<>();
    for (VolumeInfo volume : host.volumes().list()) {
      long volumeId = volume.root().volumeId();
      for (Relationship relationship : Relationship.table(host.settings()).list(volumeId)) {
        if (relationship.state() == Relationship.State.SNAPMIRRORED) {
          String what = "The mirror " + new Slot(host, volumeId, relationship.id()).place();
          lag(host, relationship)
              .filter(lag -> lag.toSeconds() > relationship.policy().alertSeconds())
              .ifPresent(lag -> warn(lagging, "from " + relationship.id(), what, lag, "status"));
        }
      }
      for (Outbound outbound : Outbound.table(host.settings()).list(volumeId)) {
        String what =
            "The mirror of %s to %s"
                .formatted(outbound.subject().source().place(), outbound.subject().destination());
        lag(host, outbound)
            .filter(lag -> lag.toSeconds() > outbound.subject().alertSeconds())
            .ifPresent(
                lag -> warn(lagging, "to " + outbound.subject().id(), what, lag, "destinations"));
      }
    }
    warned = lagging;
  }

  private void warn(
      Map<String, Instant> lagging, String key, String what, Duration lag, String see) {
    Instant last = warned.get(key);
    if (last == null || age(host, last).compareTo(REMINDER) >= 0) {
      last = host.clock().now();
      String message =
          "%s lags by %s; see 'snapmirror %s'.".formatted(what, Durations.format(lag), see);
      host.events().report(Severity.WARNING, "mirror.lag", message);
    }
    lagging.put(key, last);
  }

  private static Duration age(Host host, Instant then) {
    Duration age = Duration.between(then, host.clock().now());
    return age.isNegative() ? Duration.ZERO : age;
  }
}
