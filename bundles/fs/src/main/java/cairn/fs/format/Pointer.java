package cairn.fs.format;

import java.lang.foreign.MemorySegment;

/**
 * A reference to a block.
 *
 * <pre>
 *  0  u64  address: a pvbn or a vvbn; 0 for none
 *  8  u48  tag: a physical block's CRC-32C, or the number of blocks in a virtual subtree
 * 14  u16  flags
 * </pre>
 */
public record Pointer(long address, long tag, int flags) {
  public static final int BYTES = 16;

  /** The pointers in an indirect block, and its logarithm. */
  public static final int PER_BLOCK = Blocks.BYTES / BYTES;

  public static final int LEVEL_BITS = 8;

  /** Set aside for blocks that are allocated but read as zeros. */
  public static final int UNWRITTEN_FLAG = 1;

  /** What was here is lost. It reads as an error, never as a hole. */
  public static final int DAMAGED_FLAG = 2;

  public static final Pointer HOLE = new Pointer(0, 0, 0);
  public static final Pointer DAMAGED = new Pointer(0, 0, DAMAGED_FLAG);

  private static final int TAG_BITS = 48;
  private static final long TAG_MASK = (1L << TAG_BITS) - 1;

  public static Pointer physical(long pvbn, int checksum) {
    return new Pointer(pvbn, Integer.toUnsignedLong(checksum), 0);
  }

  /** A pointer to a subtree of so many blocks, its top one included. */
  public static Pointer virtual(long vvbn, long blocks) {
    return new Pointer(vvbn, blocks, 0);
  }

  public static Pointer read(MemorySegment pointers, int index) {
    long offset = (long) index * BYTES;
    return of(pointers.get(Blocks.U64, offset), pointers.get(Blocks.U64, offset + Long.BYTES));
  }

  public static Pointer read(byte[] pointers, int index) {
    int offset = index * BYTES;
    return of(Blocks.u64(pointers, offset), Blocks.u64(pointers, offset + Long.BYTES));
  }

  private static Pointer of(long address, long rest) {
    return new Pointer(address, rest & TAG_MASK, (int) (rest >>> TAG_BITS));
  }

  /** The number of file blocks under a pointer to a block of this level; data is level 0. */
  public static long span(int level) {
    return 1L << (LEVEL_BITS * level);
  }

  public void write(MemorySegment pointers, int index) {
    long offset = (long) index * BYTES;
    pointers.set(Blocks.U64, offset, address);
    pointers.set(Blocks.U64, offset + Long.BYTES, tag | (long) flags << TAG_BITS);
  }

  public boolean isHole() {
    return address == 0 && flags == 0;
  }

  /** Whether there is a block: it is neither a hole nor lost. */
  public boolean hasBlock() {
    return address != 0;
  }

  public int checksum() {
    return (int) tag;
  }
}
