package cairn.fs.service;

import cairn.api.mirror.QtreeFence;
import cairn.fs.aggregate.Aggregate;
import cairn.fs.operation.Fences;
import cairn.fs.operation.Operations;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Has a qtree show a snapshot while a mirror rewrites it. */
@Component(immediate = true)
public final class QtreeFences implements QtreeFence {
  private final Mounts mounts;

  @Activate
  public QtreeFences(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public void show(long volumeId, int qtree, long snapshotId) {
    Aggregate aggregate = mounts.requireHolding(volumeId);
    // In turn with the restores and deletions that look at what is shown.
    synchronized (aggregate.catalog()) {
      aggregate.run(
          volumeId, Operations.Kind.CHANGES, context -> Fences.show(context, qtree, snapshotId));
    }
    if (snapshotId == 0) {
      mounts.shared().listeners().replaced(volumeId);
    }
  }

  @Override
  public boolean isShowingSnapshot(long volumeId, int qtree) {
    return mounts
        .requireHolding(volumeId)
        .run(
            volumeId,
            Operations.Kind.READS,
            context -> context.transaction().view().shownQtrees().containsKey(qtree));
  }

  @Override
  public long shownId(long volumeId, int qtree) {
    return mounts
        .requireHolding(volumeId)
        .run(volumeId, Operations.Kind.READS, context -> Fences.shownId(context, qtree));
  }
}
