package cairn.fs.tree;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.TreeRoot;
import java.lang.foreign.MemorySegment;

/** The inodes of one image of a volume. Any thread may call it. */
public final class InodeFile {
  private final TreeReader tree;

  /** See {@link TreeReader#TreeReader(TreeRoot, int)}. */
  public InodeFile(TreeRoot root, int shortcuts) {
    tree = new TreeReader(root, shortcuts);
  }

  public Inode read(BlockSource virtual, long number) {
    byte[] bytes = new byte[Inode.BYTES];
    int offset = (int) (number % Inode.PER_BLOCK) * Inode.BYTES;
    tree.read(virtual, number / Inode.PER_BLOCK, offset, MemorySegment.ofArray(bytes));
    return new Inode(number, bytes);
  }

  /** The first inode from this one on that is not in a hole, or {@link Blocks#END}. */
  public long next(BlockSource virtual, long number) {
    long fbn = tree.nextData(virtual, number / Inode.PER_BLOCK);
    return fbn == Blocks.END ? fbn : Math.max(number, fbn * Inode.PER_BLOCK);
  }
}
