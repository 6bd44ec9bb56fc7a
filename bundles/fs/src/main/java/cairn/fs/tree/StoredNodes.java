package cairn.fs.tree;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.TreeRoot;
import java.lang.foreign.MemorySegment;

/** The nodes of a key tree in a consistency point, which can only be read. */
public final class StoredNodes implements NodeFile {
  private final TreeReader tree;
  private final BlockSource source;

  public StoredNodes(TreeRoot root, BlockSource source) {
    tree = new TreeReader(root);
    this.source = source;
  }

  @Override
  public byte[] block(long fbn) {
    byte[] block = new byte[Blocks.BYTES];
    tree.read(source, fbn, 0, MemorySegment.ofArray(block));
    return block;
  }

  @Override
  public byte[] editBlock(long fbn) {
    throw new UnsupportedOperationException();
  }

  @Override
  public long appendBlock() {
    throw new UnsupportedOperationException();
  }
}
