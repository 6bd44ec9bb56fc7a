package cairn.fs.aggregate;

import cairn.api.snapshot.AggregateSnapshotStore;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.StorageException;
import cairn.fs.format.SnapshotLabel;
import cairn.fs.layer.Committed;
import cairn.fs.layer.LayerStack;
import cairn.fs.layer.SnapshotEdit;
import cairn.fs.space.Need;
import java.util.List;
import java.util.Set;

/** The snapshots of an aggregate itself. Changes take turns with the {@link VolumeCatalog}'s. */
public final class AggregateSnapshotCatalog {
  private static final long TABLE_BLOCKS = AggregateSnapshotStore.MAX_PER_AGGREGATE + 1;

  private final VolumeCatalog volumes;
  private final LayerStack layers;
  private final SnapshotCatalog labels;
  private final Runnable sync;

  AggregateSnapshotCatalog(
      VolumeCatalog volumes, LayerStack layers, SnapshotCatalog labels, Runnable sync) {
    this.volumes = volumes;
    this.layers = layers;
    this.labels = labels;
    this.sync = sync;
  }

  public List<Snapshot> list() {
    return layers.peek().committed().snapshots().stream()
        .map(s -> SnapshotCatalog.describe(s.id(), s.label(), Set.of(), s.maps().usedBlocks()))
        .toList();
  }

  /** A consistency point cannot hold its own root, so it freezes the one before. */
  public Snapshot create(String name) {
    synchronized (volumes) {
      SnapshotLabel label = labels.newLabel(name);
      if (list().stream().anyMatch(snapshot -> snapshot.name().equals(name))) {
        throw new StorageException("the aggregate already has a snapshot named " + name);
      }
      if (list().size() >= AggregateSnapshotStore.MAX_PER_AGGREGATE) {
        throw new StorageException("an aggregate can have at most " + list().size() + " snapshots");
      }
      sync.run();
      Committed now = layers.peek().committed();
      volumes.commit(
          TABLE_BLOCKS + now.mapReserveBlocks() + now.owedBlocks(true) - now.owedBlocks(false),
          Need.GROWTH,
          open -> open.editSnapshots(new SnapshotEdit.Create(label)));
      return list().getLast();
    }
  }

  public void delete(long id) {
    synchronized (volumes) {
      if (list().stream().noneMatch(snapshot -> snapshot.id() == id)) {
        throw new StorageException("the aggregate has no such snapshot");
      }
      volumes.commit(
          0, Need.DELETION, open -> open.editSnapshots(new SnapshotEdit.Delete(Set.of(id), 0)));
    }
  }
}
