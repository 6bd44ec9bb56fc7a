package cairn.fs.layer;

import cairn.fs.format.SnapshotRecord;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The snapshots of a volume as of one consistency point. Immutable. */
public final class SnapshotTable {
  public static final SnapshotTable EMPTY = new SnapshotTable(List.of());

  private final TreeMap<Long, SnapshotRecord> byId = new TreeMap<>();
  private final Map<String, SnapshotRecord> byName = new HashMap<>();

  private final Map<UUID, SnapshotRecord> byUuid = new HashMap<>();

  public SnapshotTable(Collection<SnapshotRecord> snapshots) {
    for (SnapshotRecord snapshot : snapshots) {
      byId.put(snapshot.id(), snapshot);
      byUuid.put(snapshot.label().uuid(), snapshot);
      byName.put(snapshot.label().name(), snapshot);
    }
  }

  /** The oldest first. */
  public NavigableMap<Long, SnapshotRecord> byId() {
    return Collections.unmodifiableNavigableMap(byId);
  }

  public @Nullable SnapshotRecord named(String name) {
    return byName.get(name);
  }

  public @Nullable SnapshotRecord find(UUID uuid) {
    return byUuid.get(uuid);
  }

  public boolean isEmpty() {
    return byId.isEmpty();
  }
}
