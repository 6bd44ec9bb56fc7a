package cairn.fs.tree;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Pointer;
import java.lang.foreign.MemorySegment;

/** Where a consistency point keeps a tree. It reads only blocks of the previous one. */
public interface BlockStore extends BlockSource {
  /** Takes an address for the block with this index among those of a level. */
  long allocate(int level, long index);

  /** Writes the block that an address was taken for, the top of a subtree of so many. */
  Pointer store(long address, MemorySegment block, long subtreeBlocks);

  /** Frees one block, and nothing under it. */
  void free(Pointer block, int level);

  /** Hears that the tree goes on without a block that could not be read. */
  void lost(DamagedException damage);

  /** Takes one reference from a block if it has others, and says whether it did. */
  default boolean dropIfShared(Pointer block) {
    return false;
  }

  /** Counts one more pointer to a block. Only a store that shares blocks is asked to. */
  default void addReference(Pointer block) {
    throw new UnsupportedOperationException();
  }
}
