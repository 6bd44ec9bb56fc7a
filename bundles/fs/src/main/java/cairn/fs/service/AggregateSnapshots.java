package cairn.fs.service;

import cairn.api.snapshot.AggregateSnapshotStore;
import cairn.api.snapshot.Snapshot;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Hands each call on an aggregate's own snapshots to it. */
@Component(immediate = true)
public final class AggregateSnapshots implements AggregateSnapshotStore {
  private final Mounts mounts;

  @Activate
  public AggregateSnapshots(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public List<Snapshot> list(String aggregate) {
    return mounts.serving(aggregate).ownSnapshots().list();
  }

  @Override
  public Snapshot create(String aggregate, String name) {
    return mounts.serving(aggregate).ownSnapshots().create(name);
  }

  @Override
  public void delete(String aggregate, long id) {
    mounts.serving(aggregate).ownSnapshots().delete(id);
  }
}
