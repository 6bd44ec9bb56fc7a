package cairn.fs.aggregate;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.Owner;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.layer.StoredVolume;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongConsumer;

/**
 * Searches one volume for the files that use certain vvbns. It works in steps, each on the
 * consistency point of the moment, so that it holds none up. One thread at a time calls it.
 */
final class DamageScan {
  private static final int PLACES_PER_STEP = 256;

  /** From first vvbn to end. */
  private final TreeMap<Long, Long> lost = new TreeMap<>();

  private long inode;
  private long fbn;

  /** Adds the vvbns under a block of the container map. */
  void add(Owner owner) {
    long span = Pointer.span(owner.level());
    lost.merge(owner.index() * span, (owner.index() + 1) * span, Math::max);
  }

  /**
   * Goes on a little.
   *
   * @param affected hears of each inode that is lost, or has lost a block
   * @return false at the end of the volume
   */
  boolean step(StoredVolume volume, BlockSource physical, LongConsumer affected) {
    BlockSource source = volume.blocks(physical);
    for (int done = 0; done < PLACES_PER_STEP; done++) {
      boolean hit;
      try {
        if (inode % Inode.PER_BLOCK == 0 && fbn == 0 && !skipFreeInodes(volume, source)) {
          return false;
        }
        hit = searchNextRun(volume.inodes().read(source, inode).tree(), source);
      } catch (DamagedException _) {
        hit = true;
      }
      if (hit) {
        affected.accept(inode);
      }
      if (hit || fbn >= Blocks.END) {
        inode++;
        fbn = 0;
      }
    }
    return true;
  }

  private boolean skipFreeInodes(StoredVolume volume, BlockSource source) {
    inode = volume.inodes().next(source, inode);
    return inode != Blocks.END;
  }

  /** Looks at the next block of level 1, the blocks under it, and those over it. */
  private boolean searchNextRun(TreeRoot root, BlockSource source) {
    var tree = new TreeReader(root);
    long first = tree.nextData(source, fbn);
    fbn = (first | (Pointer.PER_BLOCK - 1)) + 1;
    if (first == Blocks.END) {
      return false;
    }
    MemorySegment pointers = root.pointers();
    for (int level = root.level(); level > 0; level--) {
      Pointer above = tree.find(source, level, first / Pointer.span(level));
      if (isLost(above)) {
        return true;
      }
      if (level == 1) {
        pointers = MemorySegment.ofArray(new byte[Blocks.BYTES]);
        source.read(above, 0, pointers);
      }
    }
    for (int slot = 0; slot < pointers.byteSize() / Pointer.BYTES; slot++) {
      if (isLost(Pointer.read(pointers, slot))) {
        return true;
      }
    }
    return false;
  }

  private boolean isLost(Pointer block) {
    Map.Entry<Long, Long> range = lost.floorEntry(block.address());
    return block.hasBlock() ? range != null && block.address() < range.getValue() : !block.isHole();
  }
}
