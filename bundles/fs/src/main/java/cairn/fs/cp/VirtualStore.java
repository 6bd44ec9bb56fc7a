package cairn.fs.cp;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.DamagedException;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Pointer;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.format.TreeRoot;
import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.StoredVolume;
import cairn.fs.tree.Bitmap;
import cairn.fs.tree.BitmapEditor;
import cairn.fs.tree.BlockStore;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;

/**
 * The blocks of the live file system in a consistency point: its active map. A block that leaves it
 * keeps its vvbn and its pvbn if a snapshot has it.
 */
final class VirtualStore implements BlockStore {
  private final AggregateWriter aggregate;
  private final VvbnWriter vvbns;
  private final BlockSource source;
  private final boolean foreign;
  private final Lineage lineage;
  private final BitmapEditor activeMap;
  private final List<Bitmap> neighbours;
  private long usedBlocks;
  private long inheritedBlocks;

  VirtualStore(
      AggregateWriter aggregate,
      VvbnWriter vvbns,
      StoredVolume volume,
      FsInfo before,
      Lineage lineage) {
    this.aggregate = aggregate;
    this.vvbns = vvbns;
    source = volume.blocks(aggregate.source());
    foreign = volume.hasForeignTrees();
    this.lineage = lineage;
    activeMap = new BitmapEditor(before.activeMap(), this, aggregate.arena());
    neighbours = lineage.neighbours().stream().map(this::activeMapOf).toList();
    usedBlocks = before.usedBlocks();
    inheritedBlocks = before.inheritedBlocks();
  }

  /** Gives a file's block a vvbn, and a pvbn unless the journal has. */
  Pointer write(DirtyBlock block, boolean metadata) {
    long vvbn = allocate(0, 0);
    Pointer placed = block.placed();
    if (placed == null) {
      vvbns.write(vvbn, block.contents(), metadata);
    } else {
      vvbns.adopt(vvbn, placed);
    }
    return Pointer.virtual(vvbn, 1);
  }

  /** Makes an allocated block part of the live file system. Returns false if it is already. */
  boolean activate(long vvbn) {
    boolean added = activeMap.set(vvbn, true);
    count(vvbn, added ? 1 : 0);
    return added;
  }

  @Override
  public void read(Pointer block, int offset, MemorySegment into) {
    source.read(block, offset, into);
  }

  @Override
  public long allocate(int level, long index) {
    long vvbn = vvbns.allocate();
    activate(vvbn);
    return vvbn;
  }

  @Override
  public Pointer store(long vvbn, MemorySegment block, long subtreeBlocks) {
    vvbns.write(vvbn, block, true);
    return Pointer.virtual(vvbn, subtreeBlocks);
  }

  @Override
  public void free(Pointer block, int level) {
    leave(block.address());
  }

  boolean isLive(long vvbn) {
    return activeMap.get(vvbn);
  }

  /**
   * Takes a block out of the live file system. If it is not there, that is a bug, which stops the
   * aggregate; but in trees from another filer it is damage to this one volume.
   */
  Former leave(long vvbn) {
    if (!activeMap.set(vvbn, false)) {
      if (!foreign) {
        throw new IllegalStateException("vvbn " + vvbn + " is freed twice");
      }
      lost(new DamagedException());
      return Former.DENSE;
    }
    count(vvbn, -1);
    if (vvbns.isInherited(vvbn)) {
      return Former.DENSE;
    }
    return isInSnapshot(vvbn)
        ? new Former(false, vvbn, 0)
        : new Former(false, 0, vvbns.release(vvbn));
  }

  @Override
  public void lost(DamagedException damage) {
    aggregate.lost(damage);
  }

  /** Clears those bits of one block of a map that the live file system or any snapshot has. */
  void spareUsed(BitSet bits, long fbn) {
    bits.andNot(activeMap.block(fbn));
    Iterator<SnapshotRecord> snapshots = lineage.all().iterator();
    while (!bits.isEmpty() && snapshots.hasNext()) {
      bits.andNot(activeMapOf(snapshots.next()).block(fbn));
    }
  }

  /** Stores the active map, after every other virtual tree. */
  TreeRoot finishActiveMap() {
    activeMap.tree().assignAddresses();
    return activeMap.tree().finish();
  }

  long usedBlocks() {
    return usedBlocks;
  }

  long inheritedBlocks() {
    return inheritedBlocks;
  }

  private boolean isInSnapshot(long vvbn) {
    for (Bitmap neighbour : neighbours) {
      if (neighbour.get(vvbn)) {
        return true;
      }
    }
    return false;
  }

  private void count(long vvbn, int change) {
    usedBlocks += change;
    inheritedBlocks += vvbns.isInherited(vvbn) ? change : 0;
  }

  private Bitmap activeMapOf(SnapshotRecord snapshot) {
    return new Bitmap(snapshot.info().activeMap(), source);
  }
}
