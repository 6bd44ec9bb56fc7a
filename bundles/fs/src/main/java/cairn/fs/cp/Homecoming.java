package cairn.fs.cp;

import cairn.fs.cache.BlockArena;
import cairn.fs.cache.BlockSource;
import cairn.fs.cache.Fetch;
import cairn.fs.cache.ParallelRead;
import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Move;
import cairn.fs.format.Owner;
import cairn.fs.format.Pointer;
import cairn.fs.format.RootRecord;
import cairn.fs.layer.Committed;
import cairn.fs.layer.StoredVolume;
import cairn.fs.space.HomeBatch;
import cairn.fs.space.StripeWriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes the moves that a durable root lists, in steps. It writes only to pvbns that are free in
 * that root, so it can be cut off anywhere and begun again. One thread at a time calls it.
 */
final class Homecoming implements Pass {
  private static final int BATCHES_AT_ONCE = 4;

  private final WritePath path;
  private final Executor executor;
  private final Committed before;
  private final StripeWriter stripes;
  private final BlockArena arena;
  private final AggregateWriter aggregate;
  private final ArrayDeque<HomeBatch> batches;
  private final Map<Integer, StoredVolume> volumes;
  private final Map<Integer, VvbnWriter> containers = new TreeMap<>();
  private final Set<Owner> moved = new HashSet<>();

  /** The blocks that lie at their homes too, which the container maps do not say yet. */
  private final ConcurrentSkipListMap<Long, Copy> copies = new ConcurrentSkipListMap<>();

  private record Copy(Move move, Pointer pointer) {}

  private @Nullable AggregateMaps maps;

  /** The root before {@code before} has no reader left. */
  Homecoming(
      WritePath path, Executor executor, Committed before, Consumer<DamagedException> losses) {
    this.path = path;
    this.executor = executor;
    this.before = before;
    long number = before.root().consistencyPoint();
    batches = new ArrayDeque<>(path.allocator().advance(number, before.images(), before.moves()));
    stripes = path.allocator().thoroughWriter(number);
    arena = new BlockArena(path.blocks().buffers());
    BlockSource source = path.blocks().fromDisk();
    aggregate =
        new AggregateWriter(
            before.root().maps(),
            new FrozenBlocks(before, null, source),
            source,
            stripes,
            arena,
            losses);
    volumes = new HashMap<>(before.volumes());
  }

  /** The blocks that have moved. */
  Set<Owner> moved() {
    return moved;
  }

  @Override
  public @Nullable AggregateMaps maps() {
    return maps;
  }

  @Override
  public Committed committed(RootRecord root) {
    return new Committed(root, volumes, before.snapshots(), List.of());
  }

  /** The maps may go into the homes' stripes, so they wait until all of those are written. */
  @Override
  public Progress step(int blocks) {
    if (!batches.isEmpty()) {
      List<CompletableFuture<Void>> writes = new ArrayList<>();
      while (writes.size() < BATCHES_AT_ONCE && !batches.isEmpty()) {
        writes.add(copy(batches.removeFirst()));
      }
      var all = CompletableFuture.allOf(writes.toArray(CompletableFuture<?>[]::new));
      return new Progress(all, all);
    }
    for (int done = 0; done < blocks && !copies.isEmpty(); done++) {
      adopt(copies.pollFirstEntry().getValue());
    }
    if (!copies.isEmpty()) {
      return Progress.of(stripes.started());
    }
    containers.forEach(this::finish);
    maps = aggregate.finish(List.of());
    arena.release();
    return Progress.of(stripes.finish());
  }

  /**
   * A block that cannot be read stays where it is. Its home is written all the same, since an
   * earlier attempt may have left that stripe torn.
   */
  private CompletableFuture<Void> copy(HomeBatch batch) {
    PhysicalBlocks blocks = path.blocks();
    Map<Move, Fetch> sources = new LinkedHashMap<>();
    batch
        .open(blocks.buffers())
        .forEach(
            (move, slot) -> {
              Pointer source = locate(move.block());
              if (source.hasBlock()) {
                sources.put(move, new Fetch(source, 0, slot, false));
              }
            });
    return ParallelRead.start(blocks, List.copyOf(sources.values()), executor)
        .thenComposeAsync(
            damaged -> {
              sources.values().removeIf(source -> damaged.contains(source.block().address()));
              sources.forEach(this::note);
              return batch.write(blocks.array(), blocks.buffers());
            },
            executor);
  }

  private void note(Move move, Fetch source) {
    if (Blocks.checksum(source.into()) != source.block().checksum()) {
      throw new IllegalStateException("block " + source.block().address() + " changed in memory");
    }
    Pointer pointer = Pointer.physical(move.home(), source.block().checksum());
    path.blocks().remember(pointer, source.into(), false);
    copies.put(move.block().encode(), new Copy(move, pointer));
  }

  private Pointer locate(Owner block) {
    try {
      return volume(block.slot())
          .locate(path.blocks().fromDisk(), Pointer.virtual(block.index(), 1));
    } catch (DamagedException _) {
      return Pointer.HOLE;
    }
  }

  private void adopt(Copy copy) {
    Owner block = copy.move().block();
    containers
        .computeIfAbsent(
            block.slot(), slot -> new VvbnWriter(aggregate, slot, volume(slot).record().space()))
        .relocate(block.index(), copy.pointer());
    if (copy.move().inPlot()) {
      aggregate.setPlot(copy.move().home());
    }
    moved.add(block);
  }

  private void finish(int slot, VvbnWriter container) {
    StoredVolume volume = volume(slot).withSpace(container.finish());
    volume.record().write(aggregate.volumeTable().edit(slot));
    volumes.put(slot, volume);
  }

  private StoredVolume volume(int slot) {
    StoredVolume volume = before.volumes().get(slot);
    if (volume == null) {
      throw new IllegalStateException("there is a move for the empty volume slot " + slot);
    }
    return volume;
  }
}
