package cairn.fs.layer;

import cairn.fs.cache.BlockArena;
import cairn.fs.cache.Buffers;
import cairn.fs.format.Blocks;
import cairn.fs.format.RootRecord;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The changes that one consistency point will write, which has the same number. */
public final class Generation {
  private final long number;
  private final BlockArena arena;
  private final Map<Integer, VolumeChanges> volumes = new ConcurrentHashMap<>();
  private final AtomicLong weight = new AtomicLong();
  private final AtomicLong reservedBlocks = new AtomicLong();
  private final AtomicLong detourBlocks = new AtomicLong();
  private final CompletableFuture<Void> frozen = new CompletableFuture<>();
  private final CompletableFuture<Void> committed = new CompletableFuture<>();
  private final Deque<Long> requests = new ArrayDeque<>();
  private @Nullable SnapshotEdit snapshotEdit;
  private @Nullable Map<String, String> nodeSettings;

  Generation(long number, Buffers buffers) {
    this.number = number;
    arena = new BlockArena(buffers);
  }

  public long number() {
    return number;
  }

  /** The memory of its dirty blocks. */
  public BlockArena arena() {
    return arena;
  }

  /** The volumes that it changes, by slot. */
  public Map<Integer, VolumeChanges> volumes() {
    return volumes;
  }

  /** The changes to a volume, begun if there were none. */
  public VolumeChanges change(int slot) {
    return volumes.computeIfAbsent(slot, _ -> new VolumeChanges());
  }

  /** The change to the aggregate's own snapshots, if there is one. */
  public @Nullable SnapshotEdit snapshotEdit() {
    return snapshotEdit;
  }

  public void editSnapshots(SnapshotEdit edit) {
    snapshotEdit = edit;
  }

  /** The new copies of nodes' settings, if they have changed. */
  public @Nullable Map<String, String> nodeSettings() {
    return nodeSettings;
  }

  public void replaceNodeSettings(Map<String, String> value) {
    nodeSettings = value;
  }

  public void apply(int slot, List<Effect> effects) {
    VolumeChanges changes = change(slot);
    int added = 0;
    for (Effect effect : effects) {
      added += changes.apply(effect, arena);
    }
    weight.addAndGet(Math.max(1, added));
  }

  /** Notes the id of a request that has taken effect, unless that is 0. */
  public void noteRequest(long id) {
    if (id != 0) {
      synchronized (requests) {
        requests.add(id);
        if (requests.size() > RootRecord.MAX_REQUESTS) {
          requests.remove();
        }
      }
    }
  }

  /** The ids of the newest requests, its own and those of the root before it. */
  public List<Long> lastRequests(RootRecord previous) {
    List<Long> all = new ArrayList<>(previous.lastRequests());
    synchronized (requests) {
      all.addAll(requests);
    }
    return List.copyOf(all.subList(Math.max(0, all.size() - RootRecord.MAX_REQUESTS), all.size()));
  }

  /** Copies blocks that have come from a mirror's source, one for each vvbn. */
  public void stage(int slot, UUID snapshot, long[] vvbns, MemorySegment blocks) {
    for (int index = 0; index < vvbns.length; index++) {
      change(slot)
          .stage(snapshot, vvbns[index], arena.take().copyFrom(Blocks.slice(blocks, index)));
    }
    weight.addAndGet(vvbns.length);
  }

  /** The blocks, inodes and holes that it keeps in memory; at least one for each change. */
  public long weight() {
    return weight.get();
  }

  /** The physical space that it has been promised. */
  public long reservedBlocks() {
    return reservedBlocks.get();
  }

  public void noteReserved(long blocks) {
    reservedBlocks.addAndGet(blocks);
  }

  /** The part of the promised space that is for moving blocks to their homes. */
  public long detourBlocks() {
    return detourBlocks.get();
  }

  public void noteDetour(long blocks) {
    detourBlocks.addAndGet(blocks);
  }

  /** Completes when the next generation is open, or fails with the aggregate. */
  public CompletableFuture<Void> frozen() {
    return frozen;
  }

  /**
   * Completes when it is durable and its space and memory are back, or fails with the aggregate.
   */
  public CompletableFuture<Void> committed() {
    return committed;
  }
}
