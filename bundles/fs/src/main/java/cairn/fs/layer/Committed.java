package cairn.fs.layer;

import cairn.api.fs.FileService;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.AggregateSnapshot;
import cairn.fs.format.Blocks;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Move;
import cairn.fs.format.RootRecord;
import cairn.fs.format.VolumeRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * One durable consistency point. It counts its readers, because the blocks that the next one frees,
 * and the memory of the generation over it, must outlast them.
 */
public final class Committed {
  /** Room for the maps of a volume to gain a few blocks. */
  private static final long BLOCKS_PER_VOLUME = 12;

  private static final long BLOCKS_PER_MAP_BLOCK = 64;

  private static final long MAX_WRITE_BLOCKS = 1 + FileService.MAX_TRANSFER_BYTES / Blocks.BYTES;

  /** More than the indirect blocks, the way to the inode and the move list of one write. */
  private static final long WRITE_TREE_BLOCKS = 32;

  private final RootRecord root;
  private final Map<Integer, StoredVolume> volumes;
  private final List<AggregateSnapshot> snapshots;
  private final List<Move> moves;

  /** One more than the readers, until it is retired. */
  private final AtomicInteger holders = new AtomicInteger(1);

  private final CompletableFuture<Void> unused = new CompletableFuture<>();

  public Committed(
      RootRecord root,
      Map<Integer, StoredVolume> volumes,
      List<AggregateSnapshot> snapshots,
      List<Move> moves) {
    this.root = root;
    this.moves = moves;
    this.snapshots = snapshots;
    Map<Long, StoredVolume> byId = new HashMap<>();
    volumes.values().forEach(volume -> byId.put(volume.label().id(), volume));
    Map<Integer, StoredVolume> linked = new HashMap<>();
    volumes.forEach((slot, volume) -> linked.put(slot, link(volume.label().id(), byId)));
    this.volumes = Map.copyOf(linked);
  }

  /** Gives a clone its parent, and that one its own. */
  private static StoredVolume link(long id, Map<Long, StoredVolume> byId) {
    StoredVolume volume = byId.get(id);
    if (volume == null) {
      throw new IllegalStateException("the parent " + id + " of a clone is missing");
    }
    long parentId = volume.record().history().parentId();
    StoredVolume linked = parentId == 0 ? volume : volume.withParent(link(parentId, byId));
    byId.put(id, linked);
    return linked;
  }

  public RootRecord root() {
    return root;
  }

  /** The volumes, by slot. */
  public Map<Integer, StoredVolume> volumes() {
    return volumes;
  }

  /** The aggregate's own snapshots, the oldest first. */
  public List<AggregateSnapshot> snapshots() {
    return snapshots;
  }

  /** What its move list has, as far as that can be read. */
  public List<Move> moves() {
    return moves;
  }

  /** Its maps, then those of its snapshots. */
  public List<AggregateMaps> images() {
    List<AggregateMaps> images = new ArrayList<>(List.of(root.maps()));
    snapshots.forEach(snapshot -> images.add(snapshot.maps()));
    return images;
  }

  /** Whether deleted blocks are still waiting to be freed. */
  public boolean isFreeing() {
    return root.maps().freeQueue().length() > 0
        || volumes.values().stream().anyMatch(volume -> volume.record().isFreeing());
  }

  /**
   * The most that a consistency point can need for maps, whatever it changes. A snapshot may keep
   * the old copy of a map, so under one there must be room to write that twice.
   */
  public long mapReserveBlocks() {
    long blocks = root.maps().mapBlocks();
    for (StoredVolume volume : volumes.values()) {
      blocks += (volume.snapshots().isEmpty() ? 1 : 2) * mapBlocks(volume.record());
    }
    return snapshots.isEmpty() ? blocks : 2 * blocks;
  }

  /**
   * The free space that is kept for reserved files, and for the maps that will describe them.
   *
   * @param frozen whether to reckon with an aggregate snapshot, even if there is none
   */
  public long owedBlocks(boolean frozen) {
    long blocks = 0;
    for (StoredVolume volume : volumes.values()) {
      blocks += volume.owedBlocks(frozen || !snapshots.isEmpty());
    }
    return withMaps(blocks) + transitBlocks(0);
  }

  /**
   * Room for the largest write to a reserved file on its way to the disks. Each of its blocks has
   * two new places for a moment, before the old one is free.
   *
   * @param moreReservedBlocks reserved since this consistency point
   */
  public long transitBlocks(long moreReservedBlocks) {
    long reserved = moreReservedBlocks;
    for (StoredVolume volume : volumes.values()) {
      reserved += volume.owedBlocks(true);
    }
    return reserved == 0 ? 0 : 2 * Math.min(reserved, MAX_WRITE_BLOCKS) + WRITE_TREE_BLOCKS;
  }

  /** So many blocks, and the room that the maps need for them. */
  public static long withMaps(long blocks) {
    return blocks + blocks / BLOCKS_PER_MAP_BLOCK;
  }

  /** The most that a volume's virtual maps take. */
  public static long mapBlocks(VolumeRecord volume) {
    FsInfo info = volume.info();
    long counts = info.sharesBlocks() ? countBlocks(volume) : 0;
    long activeMap = volume.space().end() / (Byte.SIZE * 4000);
    return BLOCKS_PER_VOLUME + activeMap + counts + info.usage().blocks();
  }

  /** The most that a volume's reference counts take, with their indirect blocks. */
  public static long countBlocks(VolumeRecord volume) {
    return volume.space().end() / 1000 + 4;
  }

  boolean tryHold() {
    return holders.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  void release() {
    if (holders.decrementAndGet() == 0) {
      unused.complete(null);
    }
  }

  /** Completes, perhaps on the thread of the last reader, when there is none. */
  CompletableFuture<Void> retire() {
    release();
    return unused;
  }
}
