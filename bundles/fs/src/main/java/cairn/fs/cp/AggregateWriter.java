package cairn.fs.cp;

import cairn.fs.cache.BlockArena;
import cairn.fs.cache.BlockSource;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.AggregateSnapshot;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.FreeQueueRoot;
import cairn.fs.format.Move;
import cairn.fs.format.Owner;
import cairn.fs.format.Pointer;
import cairn.fs.format.SettingsCodec;
import cairn.fs.format.TreeRoot;
import cairn.fs.space.StripeWriter;
import cairn.fs.tree.BitmapEditor;
import cairn.fs.tree.BlockStore;
import cairn.fs.tree.FreeQueue;
import cairn.fs.tree.Owners;
import cairn.fs.tree.StandIn;
import cairn.fs.tree.TreeEditor;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The physical side of one consistency point: pvbns, and the maps that record them. */
final class AggregateWriter {
  private final BlockSource source;
  private final StripeWriter stripes;
  private final BlockArena arena;
  private final Consumer<DamagedException> losses;
  private final BitmapEditor activeMap;
  private final TreeEditor spaceMap;
  private final TreeEditor ownerMap;
  private final TreeEditor volumeTable;
  private final FreeQueue freeQueue;
  private final FrozenBlocks frozen;
  private final TreeRoot moveList;
  private TreeRoot snapshotTable;
  private TreeRoot nodeSettings;
  private long asideBlocks;
  private long usedBlocks;
  private long mapBlocks;

  AggregateWriter(
      AggregateMaps maps,
      FrozenBlocks frozen,
      BlockSource source,
      StripeWriter stripes,
      BlockArena arena,
      Consumer<DamagedException> losses) {
    this.frozen = frozen;
    this.source = source;
    this.stripes = stripes;
    this.arena = arena;
    this.losses = losses;
    snapshotTable = maps.snapshotTable();
    moveList = maps.moveList();
    nodeSettings = maps.nodeSettings();
    asideBlocks = maps.asideBlocks();
    usedBlocks = maps.usedBlocks();
    mapBlocks = maps.mapBlocks();
    activeMap =
        new BitmapEditor(
            maps.activeMap(),
            store(Owner.ACTIVE_MAP),
            arena,
            new Owners(maps, source)::deriveActiveMap);
    spaceMap = editor(maps.spaceMap(), Owner.SPACE_MAP);
    ownerMap =
        new TreeEditor(
            maps.ownerMap(), store(Owner.OWNER_MAP), arena, StandIn.filledWith(Owners.UNKNOWN));
    volumeTable = editor(maps.volumeTable(), Owner.VOLUME_TABLE);
    freeQueue =
        new FreeQueue(maps.freeQueue(), store(Owner.FREE_QUEUE), store(Owner.container(0)), arena);
  }

  BlockArena arena() {
    return arena;
  }

  BlockSource source() {
    return source;
  }

  TreeEditor volumeTable() {
    return volumeTable;
  }

  /** The queue for parts of container maps. */
  FreeQueue freeQueue() {
    return freeQueue;
  }

  TreeEditor editor(TreeRoot root, int tree) {
    return new TreeEditor(root, store(tree), arena);
  }

  BlockStore store(int tree) {
    return new PhysicalStore(tree);
  }

  /** Writes a block to a new pvbn. */
  Pointer write(Owner owner, MemorySegment contents, boolean metadata) {
    return stripes.store(allocate(owner), contents, metadata);
  }

  /** Records a pvbn as used: a new one, or one that the journal has written. */
  void adopt(long pvbn, Owner owner) {
    mark(pvbn, true, owner.isVolumeBlock());
    setOwner(pvbn, owner);
  }

  void setOwner(long pvbn, Owner owner) {
    ownerMap
        .edit(pvbn / Owner.PER_BLOCK)
        .setAtIndex(Blocks.U64, pvbn % Owner.PER_BLOCK, owner.encode());
  }

  void free(Pointer block, boolean volumeBlock) {
    if (block.hasBlock()) {
      mark(block.address(), false, volumeBlock);
      frozen.freed(block.address());
    }
  }

  /** Says that at least so many more blocks will be written. */
  void expect(long blocks) {
    stripes.expect(blocks);
  }

  boolean isUsed(long pvbn) {
    return activeMap.get(pvbn);
  }

  /** What had a pvbn last. It may have been freed since. */
  Owner ownerOf(long pvbn) {
    byte[] entry = new byte[Long.BYTES];
    int offset = (int) (pvbn % Owner.PER_BLOCK) * Long.BYTES;
    ownerMap.read(pvbn / Owner.PER_BLOCK, offset, MemorySegment.ofArray(entry));
    return Owner.decode(Blocks.u64(entry, 0));
  }

  /** Makes a plot of the area of a used pvbn. */
  void setPlot(long pvbn) {
    countInArea(pvbn, 0, true);
  }

  /** Frees a small tree at once. */
  void freeTree(TreeRoot root, int tree) {
    var queue = new FreeQueue(FreeQueueRoot.EMPTY, store(tree), store(tree), arena);
    editor(root, tree).punch(0, Blocks.END, queue::add);
    while (!queue.isEmpty()) {
      queue.freeOne();
    }
  }

  /** Stores the aggregate's snapshots, because they have changed. */
  void writeSnapshotTable() {
    freeTree(snapshotTable, Owner.SNAPSHOT_TABLE);
    TreeEditor table = editor(TreeRoot.EMPTY, Owner.SNAPSHOT_TABLE);
    int fbn = 0;
    for (AggregateSnapshot snapshot : frozen.snapshots()) {
      snapshot.write(table.edit(fbn++));
    }
    snapshotTable = table.finish();
  }

  void writeNodeSettings(Map<String, String> settings) {
    nodeSettings = writeSettings(nodeSettings, Owner.NODE_SETTINGS, settings);
  }

  /** Replaces a tree that holds settings. */
  TreeRoot writeSettings(TreeRoot old, int tree, Map<String, String> settings) {
    freeTree(old, tree);
    TreeEditor editor = editor(TreeRoot.EMPTY, tree);
    MemorySegment bytes = MemorySegment.ofArray(SettingsCodec.encode(settings));
    for (int fbn = 0; fbn < bytes.byteSize() / Blocks.BYTES; fbn++) {
      editor.edit(fbn).copyFrom(Blocks.slice(bytes, fbn));
    }
    return editor.finish();
  }

  void lost(DamagedException damage) {
    losses.accept(damage);
  }

  AggregateMaps finish(List<Move> moves) {
    TreeRoot list = writeMoveList(moves);
    TreeRoot table = volumeTable.finish();
    FreeQueueRoot queue = freeQueue.finish();
    boolean changed = true;
    while (changed) {
      changed = activeMap.tree().assignAddresses();
      changed |= spaceMap.assignAddresses();
      changed |= ownerMap.assignAddresses();
    }
    return new AggregateMaps(
        usedBlocks,
        mapBlocks,
        frozen.blocks(),
        activeMap.tree().finish(),
        spaceMap.finish(),
        ownerMap.finish(),
        table,
        snapshotTable,
        queue,
        list,
        Math.max(0, asideBlocks),
        nodeSettings);
  }

  private TreeRoot writeMoveList(List<Move> moves) {
    freeTree(moveList, Owner.MOVE_LIST);
    TreeEditor list = editor(TreeRoot.EMPTY, Owner.MOVE_LIST);
    for (int index = 0; index < moves.size(); index++) {
      moves.get(index).write(list.edit(index / Move.PER_BLOCK), index % Move.PER_BLOCK);
    }
    return list.finish();
  }

  private long allocate(Owner owner) {
    long pvbn = stripes.allocate();
    if (pvbn == 0) {
      throw new IllegalStateException("a consistency point has run out of the space it was owed");
    }
    adopt(pvbn, owner);
    return pvbn;
  }

  private void mark(long pvbn, boolean used, boolean volumeBlock) {
    if (!activeMap.set(pvbn, used) && !(used && activeMap.tree().hasLostBlocks())) {
      throw new IllegalStateException(
          "pvbn " + pvbn + " is " + (used ? "used" : "freed") + " twice");
    }
    int change = used ? 1 : -1;
    usedBlocks += change;
    mapBlocks += volumeBlock ? 0 : change;
    countInArea(pvbn, change, false);
  }

  /** An area is a plot no longer once nothing in it is used. */
  private void countInArea(long pvbn, int change, boolean makePlot) {
    long area = pvbn / AggregateMaps.AREA_BLOCKS;
    MemorySegment counts = spaceMap.edit(area / AggregateMaps.AREAS_PER_BLOCK);
    long index = area % AggregateMaps.AREAS_PER_BLOCK;
    int entry = Short.toUnsignedInt(counts.getAtIndex(Blocks.U16, index));
    boolean wasPlot = (entry & AggregateMaps.PLOT_BIT) != 0;
    int before = entry & ~AggregateMaps.PLOT_BIT;
    int after = Math.max(0, before + change);
    boolean plot = (wasPlot || makePlot) && after > 0;
    asideBlocks -= wasPlot ? AggregateMaps.AREA_BLOCKS - before : 0;
    asideBlocks += plot ? AggregateMaps.AREA_BLOCKS - after : 0;
    counts.setAtIndex(Blocks.U16, index, (short) (plot ? after | AggregateMaps.PLOT_BIT : after));
  }

  private final class PhysicalStore implements BlockStore {
    private final int tree;

    PhysicalStore(int tree) {
      this.tree = tree;
    }

    @Override
    public void read(Pointer block, int offset, MemorySegment into) {
      source.read(block, offset, into);
    }

    @Override
    public long allocate(int level, long index) {
      return AggregateWriter.this.allocate(new Owner(tree, level, index));
    }

    @Override
    public Pointer store(long address, MemorySegment block, long subtreeBlocks) {
      return stripes.store(address, block, true);
    }

    @Override
    public void free(Pointer block, int level) {
      AggregateWriter.this.free(block, new Owner(tree, level, 0).isVolumeBlock());
    }

    @Override
    public void lost(DamagedException damage) {
      AggregateWriter.this.lost(damage);
    }
  }
}
