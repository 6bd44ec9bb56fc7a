package cairn.fs.format;

import java.nio.ByteBuffer;

/**
 * A stack of subtrees that nothing else points at, and that are still to be freed. An entry is a
 * pointer, a u64 level and 8 spare bytes. The root is stored as a tree, then a u64 length.
 */
public record FreeQueueRoot(TreeRoot tree, long length) {
  public static final int ENTRY_BYTES = 32;
  public static final int PER_BLOCK = Blocks.BYTES / ENTRY_BYTES;
  public static final FreeQueueRoot EMPTY = new FreeQueueRoot(TreeRoot.EMPTY, 0);

  static FreeQueueRoot read(ByteBuffer from) {
    return new FreeQueueRoot(TreeRoot.read(from), from.getLong());
  }

  void write(ByteBuffer to) {
    tree.write(to);
    to.putLong(length);
  }
}
