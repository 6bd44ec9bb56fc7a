package cairn.fs.aggregate;

import cairn.api.fs.FileException;
import cairn.api.node.Events.Severity;
import cairn.api.storage.StorageException;
import cairn.fs.cp.ConsistencyPoints;
import cairn.fs.cp.WritePath;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.SettingsCodec;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.format.VolumeLabel;
import cairn.fs.format.VolumeRecord;
import cairn.fs.layer.Committed;
import cairn.fs.layer.Effect;
import cairn.fs.layer.Generation;
import cairn.fs.layer.Layers;
import cairn.fs.layer.Reallocation;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.Tables;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.operation.Operations;
import cairn.fs.space.Need;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The volumes of one aggregate. A change to them is not logged: it takes effect with a consistency
 * point, for which the caller waits. Changes take turns, and looking never waits.
 */
public final class VolumeCatalog {
  /** More than the inode file, active map, container map and record of an empty volume. */
  private static final long NEW_VOLUME_BLOCKS = 32;

  private final WritePath path;
  private final ConsistencyPoints consistencyPoints;
  private final Admission admission;
  private final Health health;
  private final Environment environment;
  private final Map<Long, MountedVolume> volumes = new ConcurrentHashMap<>();

  VolumeCatalog(
      WritePath path,
      ConsistencyPoints consistencyPoints,
      Admission admission,
      Health health,
      Environment environment) {
    this.path = path;
    this.consistencyPoints = consistencyPoints;
    this.admission = admission;
    this.health = health;
    this.environment = environment;
    stored().forEach((slot, volume) -> publish(slot, volume.label().id()));
  }

  public @Nullable MountedVolume find(long id) {
    return volumes.get(id);
  }

  /** A volume as of the last consistency point. */
  public @Nullable StoredVolume stored(long id) {
    MountedVolume volume = volumes.get(id);
    StoredVolume stored = volume == null ? null : stored().get(volume.slot());
    return stored != null && stored.label().id() == id ? stored : null;
  }

  Iterable<MountedVolume> all() {
    return volumes.values();
  }

  public synchronized void create(VolumeLabel label, Map<String, String> settings) {
    create(
        VolumeRecord.empty(label), settings, Operations.emptyVolume(environment.scheduler().now()));
  }

  /** Makes a clone. It has its parent's size and salt, whatever the label says. */
  public synchronized void createClone(VolumeLabel label, long parentId, long snapshotId) {
    StoredVolume parent = requireStored(parentId);
    SnapshotRecord base = SnapshotCatalog.require(parent, snapshotId);
    VolumeLabel like = parent.label();
    var own =
        new VolumeLabel(
            label.id(), label.uuid(), like.salt(), like.sizeBlocks(), true, label.name());
    create(
        parent.record().cloneOf(base, own), QtreeCatalog.inherited(parent.settings()), List.of());
  }

  /** The names of the clones of a volume, by the id of their base snapshot. */
  Map<Long, Set<String>> clones(long id) {
    Map<Long, Set<String>> clones = new TreeMap<>();
    for (StoredVolume volume : stored().values()) {
      if (volume.record().history().parentId() == id) {
        clones
            .computeIfAbsent(volume.record().history().baseId(), _ -> new TreeSet<>())
            .add(volume.label().name());
      }
    }
    return clones;
  }

  private void create(VolumeRecord record, Map<String, String> settings, List<Effect> inodes) {
    int free = 0;
    while (stored().containsKey(free)) {
      free++;
    }
    if (free >= AggregateMaps.MAX_VOLUMES) {
      throw new StorageException(
          "aggregate " + health.name() + " has " + free + " volumes, which is the limit");
    }
    int slot = free;
    commit(
        NEW_VOLUME_BLOCKS
            + Committed.mapBlocks(record)
            + blocks(settings)
            + Committed.withMaps(record.info().flagged().owedBlocks(true)),
        Need.GROWTH,
        open -> {
          open.change(slot).create(record);
          open.change(slot).replaceSettings(Map.copyOf(settings));
          open.apply(slot, inodes);
        });
    publish(slot, record.label().id());
  }

  public synchronized void relabel(long id, UnaryOperator<VolumeLabel> change) {
    VolumeLabel label = change.apply(requireStored(id).label());
    int slot = require(id).slot();
    commit(0, Need.DELETION, open -> open.change(slot).relabel(label));
  }

  /** Has a consistency point put part of a file in order. That finds the room itself. */
  public synchronized void reallocate(Reallocation request) {
    int slot = require(request.file().volumeId()).slot();
    commit(0, Need.OVERWRITE, open -> open.change(slot).reallocate(request));
  }

  public synchronized void updateSettings(long id, UnaryOperator<Map<String, String>> change) {
    Map<String, String> old = requireStored(id).settings();
    Map<String, String> settings = Map.copyOf(change.apply(old));
    int slot = require(id).slot();
    if (!settings.equals(old)) {
      Need need = blocks(settings) > blocks(old) ? Need.GROWTH : Need.DELETION;
      commit(blocks(settings), need, open -> open.change(slot).replaceSettings(settings));
    }
  }

  /** This aggregate's copies of nodes' settings; none if they cannot be read. */
  public Map<String, String> nodeSettings() {
    try (Layers layers = path.layers().hold()) {
      return Tables.settings(
          layers.committed().root().maps().nodeSettings(), path.blocks().fromDisk());
    } catch (DamagedException _) {
      health.report(
          Severity.ERROR,
          "fs.metadata.damaged",
          "its copy of the users and other settings of the node is damaged");
      return Map.of();
    } catch (UncheckedIOException stopped) {
      throw new StorageException("aggregate " + health.name() + " is stopped", stopped);
    }
  }

  public synchronized void updateNodeSettings(UnaryOperator<Map<String, String>> change) {
    Map<String, String> old = nodeSettings();
    Map<String, String> settings = change.apply(old);
    if (!settings.equals(old)) {
      commit(blocks(settings), Need.OVERWRITE, open -> open.replaceNodeSettings(settings));
    }
  }

  public synchronized void destroy(long id) {
    MountedVolume volume = require(id);
    StoredVolume stored = requireStored(id);
    Map<Long, Set<String>> clones = clones(id);
    for (SnapshotRecord snapshot : stored.snapshots().byId().values()) {
      SnapshotCatalog.requireUnlocked(snapshot, environment.scheduler().now());
      SnapshotCatalog.requireNoClone(snapshot, clones);
    }
    commit(
        0,
        Need.DELETION,
        volume,
        open -> {
          volume.destroy();
          open.change(volume.slot()).destroy();
        });
    volumes.remove(id);
  }

  /** Waits for background work, and turns its failure into a refusal. */
  <T> T await(CompletableFuture<T> future) {
    try {
      return environment.waiter().await(future);
    } catch (CompletionException failure) {
      throw new StorageException(
          "aggregate " + health.name() + ": " + Health.describe(failure), failure);
    }
  }

  /** Changes the open generation, and waits for its consistency point. */
  void commit(long blocks, Need need, Consumer<Generation> edit) {
    commit(blocks, need, null, edit);
  }

  /** The same, and no request on the volume, if one is given, runs during the edit. */
  void commit(long blocks, Need need, @Nullable MountedVolume volume, Consumer<Generation> edit) {
    requireChangeable();
    try {
      reserve(blocks, need);
    } catch (FileException full) {
      throw new StorageException(Health.describe(full), full);
    }
    Generation open = apply(blocks, volume, edit);
    consistencyPoints.request(open);
    await(open.committed());
  }

  /** Commits a change to a volume that takes no space, and holds its requests back until then. */
  void commitPaused(long id, Consumer<VolumeChanges> edit) {
    commitPaused(id, 0, edit);
  }

  /** The same for one that grows by so many blocks. */
  void commitPaused(long id, long blocks, Consumer<VolumeChanges> edit) {
    MountedVolume volume = require(id);
    var pause = new CompletableFuture<Void>();
    for (var other = volume.tryPause(pause); other != null; other = volume.tryPause(pause)) {
      await(other);
    }
    try {
      commit(blocks, Need.GROWTH, volume, open -> edit.accept(open.change(volume.slot())));
    } finally {
      volume.resume(pause);
    }
  }

  /** Changes the open generation, for which so many blocks have been reserved, and returns it. */
  Generation apply(long blocks, @Nullable MountedVolume volume, Consumer<Generation> edit) {
    long stamp = volume == null ? 0 : volume.lock().writeLock();
    Lock gate = path.layers().gate();
    gate.lock();
    try {
      requireChangeable();
      Generation open = path.layers().peek().open();
      open.noteReserved(blocks);
      edit.accept(open);
      return open;
    } finally {
      gate.unlock();
      if (volume != null) {
        volume.lock().unlockWrite(stamp);
      }
    }
  }

  /** Waits for space, or throws a {@link FileException}. */
  void reserve(long blocks, Need need) {
    var ticket = new Admission.Ticket();
    CompletableFuture<?> wait = blocks == 0 ? null : admission.tryReserve(blocks, need, ticket);
    for (; wait != null; wait = admission.tryReserve(blocks, need, ticket)) {
      await(wait);
    }
  }

  private void requireChangeable() {
    if (!health.isServing()) {
      throw new StorageException("aggregate " + health.name() + " is stopped");
    }
    if (path.layers().peek().committed().root().isReadOnly()) {
      throw new StorageException("aggregate " + health.name() + " is read-only in this release");
    }
  }

  static long blocks(Map<String, String> settings) {
    return SettingsCodec.encode(settings).length / Blocks.BYTES + 2L;
  }

  private void publish(int slot, long id) {
    volumes.put(id, new MountedVolume(slot, id));
  }

  private Map<Integer, StoredVolume> stored() {
    return path.layers().peek().committed().volumes();
  }

  MountedVolume require(long id) {
    return present(find(id));
  }

  StoredVolume requireStored(long id) {
    return present(stored(id));
  }

  private static <T> T present(@Nullable T volume) {
    if (volume == null) {
      throw new StorageException("the volume no longer exists");
    }
    return volume;
  }
}
