package cairn.nvlog;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/** The log's integers, which are little-endian, and its checksum. */
final class Fields {
  static final ValueLayout.OfInt INT =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  static final ValueLayout.OfLong LONG =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  private Fields() {}

  static int checksum(MemorySegment bytes, long from, long to) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.asSlice(from, to - from).asByteBuffer());
    return (int) crc.getValue();
  }
}
