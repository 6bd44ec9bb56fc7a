package cairn.fs.cp;

import cairn.fs.cache.BlockArena;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.tree.BlockStore;
import cairn.fs.tree.StandIn;
import cairn.fs.tree.TreeEditor;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;

/**
 * The blocks of files in a consistency point, which files may share.
 *
 * <p>A count belongs to a block, not to all that lies under it: a clone of a whole file adds one to
 * a few blocks at the top. Only when a shared indirect block is changed do its children gain one.
 */
final class FileStore implements BlockStore {
  /** A count that is never changed again, so its block is never freed. A lost one reads so. */
  private static final int STUCK = -1;

  private record Subtree(Pointer top, int level) {}

  private final VirtualStore blocks;
  private final TreeEditor counts;
  private final ArrayDeque<Subtree> toRetain = new ArrayDeque<>();
  private final MemorySegment scratch = MemorySegment.ofArray(new byte[Integer.BYTES]);
  private boolean anyShared;

  FileStore(VirtualStore blocks, FsInfo before, BlockArena arena) {
    this.blocks = blocks;
    counts =
        new TreeEditor(before.referenceCounts(), blocks, arena, StandIn.filledWith((byte) STUCK));
    anyShared = before.sharesBlocks();
  }

  /** Announces a new pointer to a subtree of the live file system or of a snapshot. */
  void retain(Pointer top, int level) {
    if (top.hasBlock()) {
      toRetain.addLast(new Subtree(top, level));
    }
  }

  /**
   * Counts one announced pointer. A block that only a snapshot had is live again, and its own
   * pointers are announced. All must be counted before anything is freed.
   *
   * @return false if there was none
   */
  boolean retainNext() {
    Subtree subtree = toRetain.pollLast();
    if (subtree == null) {
      return false;
    }
    if (!blocks.activate(subtree.top().address())) {
      addReference(subtree.top());
    } else if (subtree.level() > 0) {
      MemorySegment children = MemorySegment.ofArray(new byte[Blocks.BYTES]);
      try {
        read(subtree.top(), 0, children);
      } catch (DamagedException damage) {
        lost(damage);
      }
      for (int slot = 0; slot < Pointer.PER_BLOCK; slot++) {
        retain(Pointer.read(children, slot), subtree.level() - 1);
      }
    }
    return true;
  }

  @Override
  public void addReference(Pointer block) {
    anyShared = true;
    adjust(block.address(), 1);
  }

  @Override
  public boolean dropIfShared(Pointer block) {
    if (!anyShared) {
      return false;
    }
    long vvbn = block.address();
    counts.read(vvbn / FsInfo.COUNTS_PER_BLOCK, offset(vvbn), scratch);
    if (scratch.get(Blocks.U32, 0) == 0) {
      return false;
    }
    adjust(vvbn, -1);
    return true;
  }

  @Override
  public void free(Pointer block, int level) {
    giveUp(block);
  }

  /** Drops one reference to a block, and with the last one the block. */
  Former giveUp(Pointer block) {
    return dropIfShared(block) ? Former.DENSE : blocks.leave(block.address());
  }

  @Override
  public void read(Pointer block, int offset, MemorySegment into) {
    blocks.read(block, offset, into);
  }

  @Override
  public long allocate(int level, long index) {
    return blocks.allocate(level, index);
  }

  @Override
  public Pointer store(long address, MemorySegment block, long subtreeBlocks) {
    return blocks.store(address, block, subtreeBlocks);
  }

  @Override
  public void lost(DamagedException damage) {
    blocks.lost(damage);
  }

  /** Stores the counts. */
  TreeRoot finish() {
    return counts.finish();
  }

  private void adjust(long vvbn, int change) {
    MemorySegment block = counts.edit(vvbn / FsInfo.COUNTS_PER_BLOCK);
    int count = block.get(Blocks.U32, offset(vvbn));
    block.set(Blocks.U32, offset(vvbn), count == STUCK ? count : count + change);
  }

  private static int offset(long vvbn) {
    return (int) (vvbn % FsInfo.COUNTS_PER_BLOCK) * Integer.BYTES;
  }
}
