package cairn.api.snapshot;

import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The snapshots of aggregates, each of which freezes every physical block. Names, durability and
 * refusals are as in {@link SnapshotStore}.
 */
@ProviderType
public interface AggregateSnapshotStore {
  int MAX_PER_AGGREGATE = 16;

  /** The oldest first. Never waits for a disk. */
  List<Snapshot> list(String aggregate);

  Snapshot create(String aggregate, String name);

  void delete(String aggregate, long id);
}
