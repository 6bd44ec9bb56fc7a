package cairn.fs.format;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/** The block size, and access to the numbers in a block. */
public final class Blocks {
  public static final int BYTES = 4096;

  /** The bits in one block of a bitmap. Bit 0 is the lowest bit of the first byte. */
  public static final int BITS = BYTES * Byte.SIZE;

  /** Greater than every file block number (fbn). */
  public static final long END = 1L << 44;

  public static final MemorySegment ZEROS = MemorySegment.ofArray(new byte[BYTES]).asReadOnly();

  public static final ValueLayout.OfLong U64 =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  public static final ValueLayout.OfInt U32 =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  public static final ValueLayout.OfShort U16 =
      ValueLayout.JAVA_SHORT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle CHARS =
      MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.LITTLE_ENDIAN);

  private Blocks() {}

  /** The blocks needed for so many bytes. */
  public static long covering(long bytes) {
    return Math.ceilDiv(bytes, BYTES);
  }

  /** One block of a buffer. */
  public static MemorySegment slice(MemorySegment blocks, long index) {
    return blocks.asSlice(index * BYTES, BYTES);
  }

  /** The CRC-32C of a block. */
  public static int checksum(MemorySegment block) {
    var crc = new CRC32C();
    crc.update(block.asByteBuffer());
    return (int) crc.getValue();
  }

  public static long u64(byte[] bytes, int offset) {
    return (long) LONGS.get(bytes, offset);
  }

  public static void putU64(byte[] bytes, int offset, long value) {
    LONGS.set(bytes, offset, value);
  }

  public static int u32(byte[] bytes, int offset) {
    return (int) INTS.get(bytes, offset);
  }

  public static void putU32(byte[] bytes, int offset, int value) {
    INTS.set(bytes, offset, value);
  }

  public static int u16(byte[] bytes, int offset) {
    return (char) CHARS.get(bytes, offset);
  }

  public static void putU16(byte[] bytes, int offset, int value) {
    CHARS.set(bytes, offset, (char) value);
  }
}
