package cairn.fs.aggregate;

import cairn.api.fs.FileException;
import cairn.api.storage.StorageException;
import cairn.fs.cp.ConsistencyPoints;
import cairn.fs.cp.WritePath;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Blocks;
import cairn.fs.format.SettingsCodec;
import cairn.fs.format.VolumeLabel;
import cairn.fs.layer.Generation;
import cairn.fs.layer.StoredVolume;
import cairn.fs.operation.Operations;
import cairn.fs.space.Need;
import java.util.Map;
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
        NEW_VOLUME_BLOCKS + blocks(settings),
        Need.GROWTH,
        open -> {
          open.change(slot).relabel(label);
          open.change(slot).replaceSettings(Map.copyOf(settings));
          open.apply(slot, Operations.emptyVolume(environment.scheduler().now()));
        });
    publish(slot, label.id());
  }

  public synchronized void relabel(long id, UnaryOperator<VolumeLabel> change) {
    VolumeLabel label = change.apply(requireStored(id).label());
    int slot = require(id).slot();
    commit(0, Need.DELETION, open -> open.change(slot).relabel(label));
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

  public synchronized void destroy(long id) {
    MountedVolume volume = require(id);
    requireChangeable();
    Lock lock = volume.lock().asWriteLock();
    lock.lock();
    volume.destroy();
    lock.unlock();
    commit(0, Need.DELETION, open -> open.change(volume.slot()).destroy());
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

  private void commit(long blocks, Need need, Consumer<Generation> edit) {
    requireChangeable();
    reserve(blocks, need);
    Generation open;
    Lock gate = path.layers().gate();
    gate.lock();
    try {
      requireChangeable();
      open = path.layers().peek().open();
      open.noteReserved(blocks);
      edit.accept(open);
    } finally {
      gate.unlock();
    }
    consistencyPoints.request(open);
    await(open.committed());
  }

  private void reserve(long blocks, Need need) {
    var ticket = new Admission.Ticket();
    try {
      CompletableFuture<?> wait = blocks == 0 ? null : admission.tryReserve(blocks, need, ticket);
      for (; wait != null; wait = admission.tryReserve(blocks, need, ticket)) {
        await(wait);
      }
    } catch (FileException full) {
      throw new StorageException(Health.describe(full), full);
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

  private static long blocks(Map<String, String> settings) {
    return SettingsCodec.encode(settings).length / Blocks.BYTES + 2L;
  }

  private void publish(int slot, long id) {
    volumes.put(id, new MountedVolume(slot, id));
  }

  private Map<Integer, StoredVolume> stored() {
    return path.layers().peek().committed().volumes();
  }

  private MountedVolume require(long id) {
    return present(find(id));
  }

  private StoredVolume requireStored(long id) {
    return present(stored(id));
  }

  private static <T> T present(@Nullable T volume) {
    if (volume == null) {
      throw new StorageException("the volume no longer exists");
    }
    return volume;
  }
}
