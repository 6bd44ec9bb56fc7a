package cairn.fs.tree;

/** The blocks in which a {@link KeyTree} lives. */
public interface NodeFile {
  /** A block with its changes so far, not to be changed through this reference. */
  byte[] block(long fbn);

  /** A block, to be changed. */
  byte[] editBlock(long fbn);

  /** Adds a block of zeros at the end, and returns its fbn. */
  long appendBlock();
}
