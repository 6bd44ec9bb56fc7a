package cairn.fs.aggregate;

import cairn.api.storage.StorageException;
import cairn.fs.format.History;
import cairn.fs.format.MirrorRoot;
import cairn.fs.format.MirrorRoot.Relative;
import cairn.fs.format.Receipt;
import cairn.fs.format.SnapshotLabel;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.layer.SnapshotEdit;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.operation.Surroundings;
import cairn.fs.operation.Times;
import cairn.fs.space.Need;
import cairn.fs.survey.ArrivalCheck;
import cairn.fs.survey.Survey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The roots that volume mirrors send and commit. Changes take turns with those of the {@link
 * VolumeCatalog}.
 */
public final class MirrorCatalog {
  /** A destination's stamps are this far from its source's at most, so the two never meet. */
  private static final long STAMP_SPREAD = 1L << 40;

  /** The terms of {@link cairn.api.mirror.VolumeReceiver#commit}. */
  public record Terms(Set<UUID> common, Set<UUID> deleted, UUID live, String holder) {}

  private final VolumeCatalog volumes;
  private final SnapshotCatalog snapshots;
  private final Surroundings clock;
  private final RandomGenerator random;

  MirrorCatalog(
      VolumeCatalog volumes,
      SnapshotCatalog snapshots,
      Surroundings clock,
      RandomGenerator random) {
    this.volumes = volumes;
    this.snapshots = snapshots;
    this.clock = clock;
    this.random = random;
  }

  public byte[] root(long volumeId, long snapshotId, Set<UUID> kept) {
    StoredVolume volume = volumes.requireStored(volumeId);
    SnapshotRecord snapshot = SnapshotCatalog.require(volume, snapshotId);
    Set<UUID> all = new HashSet<>(kept);
    all.add(snapshot.label().uuid());
    SnapshotLabel label = snapshot.label().withHolds(Set.of()).withLock(0);
    return new MirrorRoot(
            new SnapshotRecord(snapshot.id(), 0, 0, snapshot.info().inheriting(0), label),
            volume.label().salt(),
            volume.record().nextInode(),
            QtreeCatalog.lastId(volume.settings()),
            volume.record().history().stampBase() + clock.nextStamp(),
            Kinship.of(volume.snapshots(), all))
        .encode();
  }

  /** Changes are held back meanwhile, so none follows the consistency point that makes it one. */
  public void setMirror(long volumeId, boolean mirror) {
    synchronized (volumes) {
      StoredVolume volume = volumes.requireStored(volumeId);
      if (mirror && volume.parent() != null) {
        throw new StorageException(
            "volume " + volume.label().name() + " is a clone, so it cannot be a destination");
      }
      if (volume.record().receipt().mirror() != mirror) {
        volumes.commitPaused(
            volumeId, changes -> changes.resetReceipt(Receipt.empty(mirror, null)));
      }
    }
  }

  /** Stages a snapshot, or none. Returns whether it did so already. */
  public boolean begin(long volumeId, @Nullable UUID snapshot) {
    synchronized (volumes) {
      StoredVolume volume = volumes.requireStored(volumeId);
      if (Objects.equals(snapshot, volume.record().receipt().snapshot())) {
        return true;
      }
      requireMirror(volume);
      volumes.commitPaused(
          volumeId, changes -> changes.resetReceipt(Receipt.empty(true, snapshot)));
      return false;
    }
  }

  public void show(long volumeId, long snapshotId) {
    synchronized (volumes) {
      requireMirror(volumes.requireStored(volumeId));
      snapshots.switchTo(volumeId, snapshotId, 0);
    }
  }

  /** Returns the new snapshot's id. */
  public long commit(Survey survey, MirrorRoot root, Terms terms) {
    synchronized (volumes) {
      long volumeId = survey.volumeId();
      volumes.commit(0, Need.DELETION, _ -> {});
      StoredVolume volume = volumes.requireStored(volumeId);
      List<SnapshotRecord> staying = staying(volume, terms);
      requireFit(volume, root, staying);
      ArrivalCheck.requireNoClash(survey, staying, terms.common());
      ArrivalCheck.requireWhole(survey, root.snapshot().info(), common(volume, terms));
      SnapshotEdit.Arrive arrival = arrival(volume, root, staying, terms);
      Map<String, String> settings =
          new HashMap<>(QtreeCatalog.atLeast(root.lastQtree(), volume.settings()));
      settings.put(StoredVolume.RECEIVED, "true");
      MountedVolume mounted = volumes.require(volumeId);
      volumes.commit(
          SnapshotCatalog.RECORD_BLOCKS + VolumeCatalog.blocks(settings),
          Need.OVERWRITE,
          mounted,
          open -> {
            VolumeChanges changes = open.change(mounted.slot());
            changes.editSnapshots(arrival);
            changes.relabel(volume.label().withSalt(root.salt()));
            changes.replaceSettings(Map.copyOf(settings));
          });
      return arrival.table().getLast().id();
    }
  }

  private List<SnapshotRecord> staying(StoredVolume volume, Terms terms) {
    Map<Long, Set<String>> clones = volumes.clones(volume.label().id());
    List<SnapshotRecord> staying = new ArrayList<>();
    for (SnapshotRecord snapshot : volume.snapshots().byId().values()) {
      if (terms.deleted().contains(snapshot.label().uuid())) {
        SnapshotCatalog.requireUnlocked(snapshot, clock.now());
        SnapshotCatalog.requireNoClone(snapshot, clones);
      } else {
        staying.add(snapshot);
      }
    }
    return staying;
  }

  private void requireFit(StoredVolume volume, MirrorRoot root, List<SnapshotRecord> staying) {
    UUID uuid = root.snapshot().label().uuid();
    if (!uuid.equals(volume.record().receipt().snapshot())) {
      throw new StorageException("the volume is not receiving that snapshot");
    }
    if (volume.snapshots().find(uuid) != null) {
      throw new StorageException("the volume has that snapshot already");
    }
    if (root.relatives().stream().noneMatch(relative -> relative.label().uuid().equals(uuid))) {
      throw new StorageException("the snapshot's root is malformed");
    }
    root.relatives().stream()
        .map(Relative::label)
        .map(SnapshotLabel::name)
        .forEach(SnapshotCatalog::checkName);
    if (!staying.isEmpty() && !root.salt().equals(volume.label().salt())) {
      throw new StorageException(
          "snapshot %s does not come from this source; delete it"
              .formatted(staying.getFirst().label().name()));
    }
    if (staying.size() == volume.snapshots().byId().size()) {
      snapshots.requireRoom(volume);
    }
  }

  private static List<SnapshotRecord> common(StoredVolume volume, Terms terms) {
    List<SnapshotRecord> common =
        volume.snapshots().byId().values().stream()
            .filter(snapshot -> terms.common().contains(snapshot.label().uuid()))
            .toList();
    if (common.size() != terms.common().size()) {
      throw new StorageException("the volume no longer has a snapshot on which the stream builds");
    }
    return common;
  }

  private SnapshotEdit.Arrive arrival(
      StoredVolume volume, MirrorRoot root, List<SnapshotRecord> staying, Terms terms) {
    SnapshotCatalog.checkHolder(terms.holder());
    History history = volume.record().history();
    SnapshotLabel label = root.snapshot().label().withLock(0).withHolds(Set.of(terms.holder()));
    List<SnapshotRecord> all = new ArrayList<>(staying);
    all.add(
        new SnapshotRecord(
            history.lastId() + 1, 0, 0, root.snapshot().info().inheriting(0), label));
    long now = Times.toNanos(clock.now());
    List<SnapshotRecord> table = Kinship.adopt(all, root.relatives(), now);
    SnapshotRecord live =
        table.stream()
            .filter(snapshot -> snapshot.label().uuid().equals(terms.live()))
            .findAny()
            .orElseThrow(() -> new StorageException("the snapshot to show does not stay"));
    long stamp = clock.nextStamp();
    long stampBase =
        history.stampBase() == 0 || history.stampBase() + stamp <= root.stamp()
            ? Math.max(0, root.stamp() - stamp)
                + STAMP_SPREAD / 2
                + random.nextLong(STAMP_SPREAD / 2)
            : history.stampBase();
    return new SnapshotEdit.Arrive(
        table, new SnapshotEdit.Restore(live.id(), stamp), stampBase, root.nextInode(), now);
  }

  private static void requireMirror(StoredVolume volume) {
    if (!volume.record().receipt().mirror()) {
      throw new StorageException(
          "volume " + volume.label().name() + " is not a mirror's destination");
    }
  }
}
