package cairn.fs.cp;

import cairn.fs.cache.BlockArena;
import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.RootRecord;
import cairn.fs.format.VolumeRecord;
import cairn.fs.layer.Committed;
import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.DirtyFile;
import cairn.fs.layer.Generation;
import cairn.fs.layer.SnapshotEdit;
import cairn.fs.layer.SnapshotTable;
import cairn.fs.layer.Staged;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.policy.Patience;
import cairn.fs.space.StripeWriter;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes the blocks of one consistency point, in steps. One thread at a time calls it. */
final class ConsistencyPoint implements Pass {
  /** Freeing stops when the changed maps take this much memory. */
  private static final long MAX_MAP_BLOCKS_FOR_FREEING = 16384;

  /** A batch of planning counts as so many blocks of a step. */
  private static final int PLANNING_BLOCKS = 128;

  private final StripeWriter stripes;
  private final BlockArena arena;
  private final Committed before;
  private final FrozenBlocks frozen;
  private final Workplace place;
  private final AggregateWriter aggregate;
  private final Map<Integer, StoredVolume> volumes;
  private final ArrayDeque<Map.Entry<Integer, VolumeChanges>> waiting;
  private @Nullable VolumeWriter current;
  private @Nullable AggregateMaps maps;
  private long freeBudget;

  ConsistencyPoint(
      Generation generation,
      WritePath path,
      Executor executor,
      long freeBudget,
      Consumer<DamagedException> losses) {
    PhysicalBlocks blocks = path.blocks();
    stripes = path.allocator().thoroughWriter(generation.number());
    this.freeBudget = freeBudget;
    arena = new BlockArena(blocks.buffers());
    before = path.layers().peek().committed();
    frozen = new FrozenBlocks(before, generation.snapshotEdit(), blocks.fromDisk());
    aggregate =
        new AggregateWriter(
            before.root().maps(), frozen, blocks.fromDisk(), stripes, arena, losses);
    place =
        new Workplace(
            path,
            executor,
            before,
            aggregate,
            frozen,
            new MoveList(generation, path.budget()),
            new Patience());
    volumes = new HashMap<>(before.volumes());
    Map<Integer, VolumeChanges> work = new TreeMap<>(generation.volumes());
    volumes.forEach(
        (slot, volume) -> {
          if (volume.record().isFreeing()) {
            work.putIfAbsent(slot, new VolumeChanges());
          }
        });
    work.values().forEach(changes -> stripes.expect(unplacedBlocks(changes)));
    waiting = new ArrayDeque<>(work.entrySet());
    Map<String, String> nodeSettings = generation.nodeSettings();
    if (nodeSettings != null) {
      aggregate.writeNodeSettings(nodeSettings);
    }
    if (generation.snapshotEdit() != null) {
      aggregate.writeSnapshotTable();
    }
  }

  /** The moves that it has planned. */
  MoveList moves() {
    return place.moves();
  }

  @Override
  public @Nullable AggregateMaps maps() {
    return maps;
  }

  @Override
  public Committed committed(RootRecord root) {
    return new Committed(root, volumes, frozen.snapshots(), moves().moves());
  }

  @Override
  public Progress step(int blocks) {
    for (int done = 0; done < blocks; done++) {
      if (current != null) {
        CompletableFuture<?> wait = advance(current);
        if (wait != null && wait.state() != Future.State.SUCCESS) {
          return new Progress(stripes.started(), wait);
        }
        done += wait == null ? 0 : PLANNING_BLOCKS;
      } else if (!waiting.isEmpty()) {
        Map.Entry<Integer, VolumeChanges> next = waiting.removeFirst();
        begin(next.getKey(), next.getValue());
      } else if (mayFree() && !aggregate.freeQueue().isEmpty()) {
        freeBudget--;
        aggregate.freeQueue().freeOne();
      } else {
        maps = aggregate.finish(moves().moves());
        arena.release();
        return Progress.of(stripes.finish());
      }
    }
    return Progress.of(stripes.started());
  }

  private void begin(int slot, VolumeChanges changes) {
    VolumeRecord created = changes.created();
    StoredVolume stored = created == null ? volumes.get(slot) : newVolume(created);
    if (stored == null) {
      throw new IllegalStateException("there are changes for the empty volume slot " + slot);
    }
    if (changes.isDestroyed()) {
      VolumeWriter.destroy(aggregate, slot, stored.record());
      volumes.remove(slot);
    } else {
      current = new VolumeWriter(place, slot, stored, changes);
    }
  }

  private StoredVolume newVolume(VolumeRecord record) {
    var volume = new StoredVolume(record, Map.of(), SnapshotTable.EMPTY);
    return before.volumes().values().stream()
        .filter(other -> other.label().id() == record.history().parentId())
        .findAny()
        .map(volume::withParent)
        .orElse(volume);
  }

  /** Returns what to wait for before it goes on, if anything. */
  private @Nullable CompletableFuture<?> advance(VolumeWriter volume) {
    if (volume.writeNext()) {
      return null;
    }
    int freed = mayFree() ? volume.freeNext() : 0;
    freeBudget -= freed;
    CompletableFuture<?> planning = freed == 0 ? volume.planNext() : null;
    if (freed == 0 && planning == null) {
      volumes.put(volume.slot(), volume.finish());
      current = null;
    }
    return planning;
  }

  private boolean mayFree() {
    return freeBudget > 0 && arena.blocksInUse() <= MAX_MAP_BLOCKS_FOR_FREEING;
  }

  private static long unplacedBlocks(VolumeChanges changes) {
    if (changes.isDestroyed() || changes.snapshotEdit() instanceof SnapshotEdit.Restore) {
      return 0;
    }
    Staged staged = changes.staged();
    long blocks = staged == null ? 0 : staged.blocks().size();
    blocks += changes.files().size() / Inode.PER_BLOCK;
    for (DirtyFile file : changes.files().values()) {
      for (DirtyBlock block : file.blocks().values()) {
        blocks += block.placed() == null && block.shared() == null ? 1 : 0;
      }
    }
    return blocks;
  }
}
