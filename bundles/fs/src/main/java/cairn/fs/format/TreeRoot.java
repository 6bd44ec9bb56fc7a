package cairn.fs.format;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The top of a block tree: a few pointers to blocks of one level. Immutable.
 *
 * <p>Outside an inode it is stored as a u64 level and {@link #METAFILE_WIDTH} pointers.
 */
public final class TreeRoot {
  public static final int METAFILE_WIDTH = 4;

  /** The level at which an inode's pointers cover the largest file. */
  public static final int MAX_LEVEL = 5;

  public static final TreeRoot EMPTY = new TreeRoot(0, new byte[METAFILE_WIDTH * Pointer.BYTES]);

  private final int level;
  private final byte[] pointers;

  /** Takes the array over. */
  public TreeRoot(int level, byte[] pointers) {
    this.level = level;
    this.pointers = pointers;
  }

  static TreeRoot read(ByteBuffer from) {
    int level = (int) from.getLong();
    byte[] pointers = new byte[METAFILE_WIDTH * Pointer.BYTES];
    from.get(pointers);
    return new TreeRoot(level, pointers);
  }

  void write(ByteBuffer to) {
    to.putLong(level).put(pointers);
  }

  /** The level of the blocks that it points at. */
  public int level() {
    return level;
  }

  public int width() {
    return pointers.length / Pointer.BYTES;
  }

  public Pointer pointer(int index) {
    return Pointer.read(pointers, index);
  }

  /** The pointers, read-only. */
  public MemorySegment pointers() {
    return MemorySegment.ofArray(pointers).asReadOnly();
  }

  public boolean isEmpty() {
    return Arrays.equals(pointers, new byte[pointers.length]);
  }

  /** The blocks in a virtual tree. */
  public long blocks() {
    long blocks = 0;
    for (int index = 0; index < width(); index++) {
      blocks += pointer(index).tag();
    }
    return blocks;
  }
}
