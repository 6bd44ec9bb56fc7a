package cairn.fs.service;

import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.snapshot.InodeChange;
import cairn.fs.aggregate.Aggregate;
import cairn.fs.survey.FileDiffs;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Hands each comparison of two snapshots' files to their volume. */
@Component(immediate = true)
public final class SnapshotDiffs implements SnapshotDiff {
  private final Mounts mounts;

  @Activate
  public SnapshotDiffs(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public long seen(long volumeId, long snapshotId, int qtree) {
    return of(volumeId).seen(snapshotId, qtree);
  }

  @Override
  public List<InodeChange> inodes(long volumeId, long baseId, long snapshotId, long firstInode) {
    return of(volumeId).inodes(baseId, snapshotId, firstInode);
  }

  @Override
  public Entries entries(Handle directory, long otherId, long afterCookie, int maxEntries) {
    return of(directory.volumeId()).entries(directory, otherId, afterCookie, maxEntries);
  }

  @Override
  public Place place(Handle file) {
    return of(file.volumeId()).place(file);
  }

  @Override
  public Ranges ranges(Handle file, long otherId, long offsetBytes, int maxBlocks) {
    return of(file.volumeId()).ranges(file, otherId, offsetBytes, maxBlocks);
  }

  @Override
  public void read(List<Piece> pieces) {
    if (!pieces.isEmpty()) {
      Handle first = pieces.getFirst().file();
      of(first.volumeId()).read(first.snapshotId(), pieces);
    }
  }

  private FileDiffs of(long volumeId) {
    Aggregate aggregate = mounts.requireHolding(volumeId);
    return new FileDiffs(aggregate.survey(volumeId), aggregate::load);
  }
}
