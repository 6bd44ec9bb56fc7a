package cairn.fs.cp;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Owner;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.StoredVolume;
import cairn.fs.tree.BitmapEditor;
import cairn.fs.tree.BlockStore;
import cairn.fs.tree.TreeEditor;
import java.lang.foreign.MemorySegment;

/**
 * The vvbns of one volume in a consistency point: its active map and its container map.
 *
 * <p>The search for a free vvbn goes on from the last, and starts again at twice the number in use.
 * So the container map stays in proportion to the data, whatever the volume's size.
 */
final class VirtualStore implements BlockStore {
  private static final long MIN_RANGE = Blocks.BITS / 8;

  private final AggregateWriter aggregate;
  private final int tree;
  private final BlockSource source;
  private final BitmapEditor activeMap;
  private final TreeEditor container;
  private long usedBlocks;
  private long nextVvbn;

  VirtualStore(AggregateWriter aggregate, int slot, StoredVolume volume) {
    this.aggregate = aggregate;
    tree = Owner.container(slot);
    source = volume.blocks(aggregate.source());
    activeMap = new BitmapEditor(volume.record().info().activeMap(), this, aggregate.arena());
    container = aggregate.editor(volume.record().container(), tree);
    usedBlocks = volume.record().info().usedBlocks();
    nextVvbn = volume.record().nextVvbn();
  }

  /** Gives a file's block a vvbn, and a pvbn unless the journal has. */
  Pointer write(DirtyBlock block, boolean metadata) {
    long vvbn = allocate(0, 0);
    var owner = new Owner(tree, 0, vvbn);
    Pointer physical = block.placed();
    if (physical == null) {
      physical = aggregate.write(owner, block.contents(), metadata);
    } else {
      aggregate.adopt(physical.address(), owner);
    }
    container.replace(vvbn, physical);
    return Pointer.virtual(vvbn, 1);
  }

  @Override
  public void read(Pointer block, int offset, MemorySegment into) {
    source.read(block, offset, into);
  }

  @Override
  public long allocate(int level, long index) {
    long vvbn = activeMap.nextClear(nextVvbn);
    if (vvbn >= MIN_RANGE + 2 * usedBlocks) {
      vvbn = activeMap.nextClear(1);
    }
    activeMap.set(vvbn, true);
    usedBlocks++;
    nextVvbn = vvbn + 1;
    return vvbn;
  }

  @Override
  public Pointer store(long vvbn, MemorySegment block, long subtreeBlocks) {
    container.replace(vvbn, aggregate.write(new Owner(tree, 0, vvbn), block, true));
    return Pointer.virtual(vvbn, subtreeBlocks);
  }

  @Override
  public void free(Pointer block, int level) {
    if (!activeMap.set(block.address(), false)) {
      throw new IllegalStateException("vvbn " + block.address() + " is freed twice");
    }
    usedBlocks--;
    aggregate.free(container.replace(block.address(), Pointer.HOLE), true);
  }

  @Override
  public void lost(DamagedException damage) {
    aggregate.lost(damage);
  }

  /** Stores the active map, after every other virtual tree. */
  TreeRoot finishActiveMap() {
    activeMap.tree().assignAddresses();
    return activeMap.tree().finish();
  }

  /** Stores the container map, last of all. */
  TreeRoot finishContainer() {
    return container.finish();
  }

  long usedBlocks() {
    return usedBlocks;
  }

  long nextVvbn() {
    return nextVvbn;
  }
}
