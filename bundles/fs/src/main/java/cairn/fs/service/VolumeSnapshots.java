package cairn.fs.service;

import cairn.api.snapshot.InodeChange;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.fs.aggregate.SnapshotCatalog;
import cairn.fs.format.Blocks;
import cairn.fs.operation.Operations;
import cairn.fs.operation.Paths;
import cairn.fs.survey.BlockCounts;
import cairn.fs.survey.InodeDiff;
import cairn.fs.survey.Survey;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Hands each call on a volume's snapshots to its aggregate. */
@Component(immediate = true)
public final class VolumeSnapshots implements SnapshotStore {
  private final Mounts mounts;

  @Activate
  public VolumeSnapshots(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public List<Snapshot> list(long volumeId) {
    return catalog(volumeId).list(volumeId);
  }

  @Override
  public Snapshot create(long volumeId, String name) {
    return catalog(volumeId).create(volumeId, name);
  }

  @Override
  public Snapshot createForAMoment(long volumeId, String name) {
    return catalog(volumeId).createForAMoment(volumeId, name);
  }

  @Override
  public void rename(long volumeId, long id, String name) {
    catalog(volumeId).rename(volumeId, id, name);
  }

  @Override
  public void lock(long volumeId, long id, Instant until) {
    catalog(volumeId).lock(volumeId, id, until);
  }

  @Override
  public void hold(long volumeId, long id, String holder) {
    catalog(volumeId).setHold(volumeId, id, holder, true);
  }

  @Override
  public void release(long volumeId, long id, String holder) {
    catalog(volumeId).setHold(volumeId, id, holder, false);
  }

  @Override
  public void delete(long volumeId, Set<Long> ids) {
    catalog(volumeId).delete(volumeId, ids);
  }

  @Override
  public void deleteIfNamed(long volumeId, Map<Long, String> names) {
    catalog(volumeId).deleteIfNamed(volumeId, names);
  }

  @Override
  public void restore(long volumeId, long id) {
    catalog(volumeId).restore(volumeId, id);
    mounts.shared().listeners().replaced(volumeId);
  }

  @Override
  public long countBytes(long volumeId, Set<Long> in, Set<Long> notIn) {
    return BlockCounts.count(survey(volumeId), in, notIn) * Blocks.BYTES;
  }

  @Override
  public Map<Long, Long> exclusiveBytes(long volumeId) {
    Map<Long, Long> counts = BlockCounts.exclusive(survey(volumeId));
    counts.replaceAll((_, blocks) -> blocks * Blocks.BYTES);
    return counts;
  }

  @Override
  public List<InodeChange> changes(long volumeId, long beforeId, long afterId, long firstInode) {
    return InodeDiff.next(survey(volumeId), beforeId, afterId, firstInode);
  }

  @Override
  public List<String> paths(long volumeId, long id, long inode) {
    return mounts
        .requireHolding(volumeId)
        .run(volumeId, Operations.Kind.READS, context -> Paths.of(context.at(id), inode));
  }

  private SnapshotCatalog catalog(long volumeId) {
    return mounts.requireHolding(volumeId).snapshots();
  }

  private Survey survey(long volumeId) {
    return mounts.requireHolding(volumeId).survey(volumeId);
  }
}
