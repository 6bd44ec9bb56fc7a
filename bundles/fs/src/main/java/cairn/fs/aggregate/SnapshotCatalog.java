package cairn.fs.aggregate;

import cairn.api.shell.Sizes;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.StorageException;
import cairn.fs.cp.WritePath;
import cairn.fs.format.Blocks;
import cairn.fs.format.SnapshotLabel;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.layer.Committed;
import cairn.fs.layer.LayerStack;
import cairn.fs.layer.SnapshotEdit;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.operation.Surroundings;
import cairn.fs.operation.Times;
import cairn.fs.space.Need;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;

/**
 * The snapshots of one aggregate's volumes, and what protects them. Changes take turns with those
 * of the {@link VolumeCatalog}, so each sees the one before.
 */
public final class SnapshotCatalog {
  /** Every snapshot's record is kept on the heap. */
  private static final int MAX_IN_ALL_VOLUMES = 65536;

  /** A block of the table, and the way to it. */
  static final long RECORD_BLOCKS = 4;

  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_][A-Za-z0-9_.:+-]{0,127}");

  private final VolumeCatalog volumes;
  private final LayerStack layers;
  private final StandIns standIns;
  private final Surroundings clock;
  private final RandomGenerator random;

  SnapshotCatalog(
      VolumeCatalog volumes, WritePath path, Surroundings clock, RandomGenerator random) {
    this.volumes = volumes;
    layers = path.layers();
    standIns = new StandIns(volumes, layers, path.blocks());
    this.clock = clock;
    this.random = random;
  }

  public List<Snapshot> list(long volumeId) {
    Map<Long, Set<String>> clones = volumes.clones(volumeId);
    return volumes.requireStored(volumeId).snapshots().byId().values().stream()
        .map(
            s ->
                describe(
                    s.id(),
                    s.label(),
                    clones.getOrDefault(s.id(), Set.of()),
                    s.info().usedBlocks()))
        .toList();
  }

  public Snapshot create(long volumeId, String name) {
    return create(volumeId, name, Need.GROWTH);
  }

  /** Reserved files already have room to be overwritten under the other snapshots. */
  public Snapshot createForAMoment(long volumeId, String name) {
    synchronized (volumes) {
      boolean first = volumes.requireStored(volumeId).snapshots().isEmpty();
      return create(volumeId, name, first ? Need.GROWTH : Need.OVERWRITE);
    }
  }

  private Snapshot create(long volumeId, String name, Need need) {
    synchronized (volumes) {
      StoredVolume volume = volumes.requireStored(volumeId);
      SnapshotLabel label = newLabel(name);
      requireNoMirror(volume);
      requireUnused(volume, name);
      requireRoom(volume);
      long blocks = RECORD_BLOCKS + Committed.mapBlocks(volume.record());
      blocks += need == Need.GROWTH ? roomToOverwrite(volumeId) : 0;
      edit(volumeId, blocks, need, new SnapshotEdit.Create(label));
      SnapshotRecord made =
          volumes.requireStored(volumeId).snapshots().byId().lastEntry().getValue();
      return describe(made.id(), label, Set.of(), made.info().usedBlocks());
    }
  }

  public void rename(long volumeId, long id, String name) {
    checkName(name);
    relabel(
        volumeId,
        id,
        snapshot -> {
          requireUnlocked(snapshot, clock.now());
          requireUnused(volumes.requireStored(volumeId), name);
          return snapshot.label().withName(name);
        });
  }

  public void lock(long volumeId, long id, Instant until) {
    relabel(
        volumeId,
        id,
        snapshot -> {
          if (Times.toNanos(until) < snapshot.label().lockedUntil()) {
            requireUnlocked(snapshot, clock.now());
          }
          return snapshot.label().withLock(Times.toNanos(until));
        });
  }

  public void setHold(long volumeId, long id, String holder, boolean held) {
    checkHolder(holder);
    relabel(
        volumeId,
        id,
        snapshot -> {
          Set<String> holds = new HashSet<>(snapshot.label().holds());
          holds.remove(holder);
          if (held && holds.add(holder) && holds.size() > SnapshotStore.MAX_HOLDS) {
            throw new StorageException(named(snapshot) + " has the most holds that it can have");
          }
          return snapshot.label().withHolds(holds);
        });
  }

  public void deleteIfNamed(long volumeId, Map<Long, String> names) {
    synchronized (volumes) {
      Set<Long> ids = new TreeSet<>();
      for (Snapshot snapshot : list(volumeId)) {
        if (snapshot.name().equals(names.get(snapshot.id()))) {
          ids.add(snapshot.id());
        }
      }
      // One that has to stay keeps its own stand-ins too.
      for (int before = -1; before != ids.size(); ) {
        before = ids.size();
        ids.removeAll(standIns.needed(volumeId, ids).keySet());
      }
      if (!ids.isEmpty()) {
        delete(volumeId, ids);
      }
    }
  }

  public void delete(long volumeId, Set<Long> ids) {
    synchronized (volumes) {
      StoredVolume volume = volumes.requireStored(volumeId);
      Map<Long, Set<String>> clones = volumes.clones(volumeId);
      Map<Long, String> needed = standIns.needed(volumeId, ids);
      for (long id : new TreeSet<>(ids)) {
        SnapshotRecord snapshot = require(volume, id);
        requireUnlocked(snapshot, clock.now());
        requireNoClone(snapshot, clones);
        if (!snapshot.label().holds().isEmpty()) {
          String holders = String.join(", ", new TreeSet<>(snapshot.label().holds()));
          throw new StorageException(named(snapshot) + " is held by " + holders);
        }
        if (needed.containsKey(id)) {
          throw new StorageException(named(snapshot) + " " + needed.get(id));
        }
      }
      edit(volumeId, 0, Need.DELETION, new SnapshotEdit.Delete(Set.copyOf(ids), now()));
    }
  }

  public void restore(long volumeId, long id) {
    synchronized (volumes) {
      StoredVolume volume = volumes.requireStored(volumeId);
      requireNoMirror(volume);
      standIns.requireNoTransfer(volumeId);
      standIns.requireWhole(volumeId, id, "restored", volume.restrictions()::isReadOnly);
      switchTo(volumeId, id, roomToRestore(volumeId, id));
    }
  }

  /** A clone has neither the mirrors of its parent nor its snapshots. */
  public void requireCloneable(long volumeId, long id) {
    standIns.requireWhole(volumeId, id, "cloned", _ -> false);
  }

  /**
   * Changes are held back meanwhile: one made on the old files could not be replayed on the new.
   */
  void switchTo(long volumeId, long id, long blocks) {
    require(volumes.requireStored(volumeId), id);
    volumes.commitPaused(
        volumeId,
        blocks,
        changes -> changes.editSnapshots(new SnapshotEdit.Restore(id, clock.nextStamp())));
  }

  SnapshotLabel newLabel(String name) {
    checkName(name);
    return new SnapshotLabel(
        new UUID(random.nextLong(), random.nextLong()), now(), 0, name, Set.of());
  }

  static Snapshot describe(long id, SnapshotLabel label, Set<String> clones, long blocks) {
    return new Snapshot(
        id,
        label.uuid(),
        label.name(),
        Times.toInstant(label.created()),
        label.lockedUntil() == 0 ? null : Times.toInstant(label.lockedUntil()),
        label.holds(),
        clones,
        blocks * Blocks.BYTES);
  }

  static SnapshotRecord require(StoredVolume volume, long id) {
    SnapshotRecord snapshot = volume.snapshots().byId().get(id);
    if (snapshot == null) {
      throw new StorageException("volume " + volume.label().name() + " has no such snapshot");
    }
    return snapshot;
  }

  static void requireUnlocked(SnapshotRecord snapshot, Instant now) {
    Instant until = Times.toInstant(snapshot.label().lockedUntil());
    if (until.isAfter(now)) {
      throw new StorageException(named(snapshot) + " is locked until " + until);
    }
  }

  static void requireNoClone(SnapshotRecord snapshot, Map<Long, Set<String>> clones) {
    Set<String> names = clones.get(snapshot.id());
    if (names != null) {
      throw new StorageException(
          named(snapshot)
              + " is the base of the clone "
              + String.join(", ", names)
              + "; destroy that first");
    }
  }

  private void relabel(long volumeId, long id, Function<SnapshotRecord, SnapshotLabel> change) {
    synchronized (volumes) {
      SnapshotRecord snapshot = require(volumes.requireStored(volumeId), id);
      SnapshotLabel label = change.apply(snapshot);
      if (!label.equals(snapshot.label())) {
        edit(volumeId, 0, Need.DELETION, new SnapshotEdit.Relabel(id, label, now()));
      }
    }
  }

  private void edit(long volumeId, long blocks, Need need, SnapshotEdit edit) {
    MountedVolume volume = volumes.require(volumeId);
    volumes.commit(blocks, need, volume, open -> open.change(volume.slot()).editSnapshots(edit));
  }

  /**
   * Under a snapshot, overwriting a reserved file takes space. Refuses if the volume lacks that,
   * and returns what more the aggregate has to keep.
   */
  private long roomToOverwrite(long volumeId) {
    StoredVolume volume = volumes.requireStored(volumeId);
    int slot = volumes.require(volumeId).slot();
    if (volume.owedBlocks(true) == 0
        && layers.peek().pending(slot, VolumeChanges::reservingChanges) == 0) {
      return 0;
    }
    volumes.commit(0, Need.DELETION, _ -> {});
    volume = volumes.requireStored(volumeId);
    long lacking = volume.heldBlocks() + volume.owedBlocks(true) - volume.label().sizeBlocks();
    if (lacking > 0 && volume.owedBlocks(true) > 0) {
      throw new StorageException(
          ("with a snapshot, volume %s would lack %s to overwrite its reserved LUNs; use 'vol size',"
                  + " or delete snapshots")
              .formatted(volume.label().name(), Sizes.format(lacking * Blocks.BYTES)));
    }
    return Committed.withMaps(volume.owedBlocks(true) - volume.owedBlocks(false));
  }

  /** The same for the reserved files that a restore brings back. */
  private long roomToRestore(long volumeId, long id) {
    long owed = require(volumes.requireStored(volumeId), id).info().flagged().owedBlocks(true);
    if (owed == 0) {
      return 0;
    }
    volumes.commit(0, Need.DELETION, _ -> {});
    StoredVolume volume = volumes.requireStored(volumeId);
    long more = owed - volume.owedBlocks(true);
    if (more <= 0) {
      return 0;
    }
    if (more > volume.leftBlocks()) {
      throw new StorageException(
          ("volume %s would lack %s for the reserved LUNs that the snapshot has; use 'vol size', or"
                  + " delete other snapshots")
              .formatted(
                  volume.label().name(),
                  Sizes.format((more - volume.leftBlocks()) * Blocks.BYTES)));
    }
    return Committed.withMaps(more);
  }

  void requireRoom(StoredVolume volume) {
    if (volume.snapshots().byId().size() >= SnapshotStore.MAX_PER_VOLUME) {
      throw new StorageException(
          "a volume can have at most " + SnapshotStore.MAX_PER_VOLUME + " snapshots");
    }
    var all = layers.peek().committed().volumes().values();
    if (all.stream().mapToInt(other -> other.snapshots().byId().size()).sum()
        >= MAX_IN_ALL_VOLUMES) {
      throw new StorageException(
          "the volumes of an aggregate can have at most " + MAX_IN_ALL_VOLUMES + " snapshots");
    }
  }

  private static void requireUnused(StoredVolume volume, String name) {
    if (volume.snapshots().named(name) != null) {
      throw new StorageException(
          "volume " + volume.label().name() + " already has a snapshot named " + name);
    }
  }

  private static void requireNoMirror(StoredVolume volume) {
    if (volume.record().receipt().mirror()) {
      throw new StorageException(
          "volume %s is a mirror, and has only its source's snapshots; 'snapmirror break' frees it"
              .formatted(volume.label().name()));
    }
  }

  static void checkHolder(String holder) {
    int bytes = holder.getBytes(StandardCharsets.UTF_8).length;
    if (bytes == 0 || bytes > SnapshotLabel.MAX_TEXT_BYTES) {
      throw new StorageException("the name of a hold has 1 to 128 bytes");
    }
  }

  static void checkName(String name) {
    if (!NAME.matcher(name).matches()) {
      throw new StorageException(
          "a snapshot's name has 1 to 128 letters, digits and '_.:+-', and starts with a letter, a"
              + " digit or '_'");
    }
  }

  private static String named(SnapshotRecord snapshot) {
    return "snapshot " + snapshot.label().name();
  }

  private long now() {
    return Times.toNanos(clock.now());
  }
}
