package cairn.disk;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.UUID;
import java.util.zip.CRC32C;

/**
 * A disk's identity, in the first block of its first and of its last MiB. It fits in one sector, so
 * writing it cannot tear. Every version keeps the magic, the version and the checksum in place.
 *
 * <pre>
 * 0 magic "CAIRNDSK"   8 format version   12 zero   16 disk id   32 size in bytes
 * 508 CRC-32C of the bytes before it                             (little-endian)
 * </pre>
 */
record Label(int version, UUID id, long sizeBytes) {
  static final int VERSION = 1;
  static final int BYTES = 512;

  private static final long MAGIC = 0x4b53444e52494143L;
  private static final int CHECKSUM_AT = 508;

  static Optional<Label> decode(MemorySegment block) {
    ByteBuffer bytes = view(block);
    if (bytes.getLong(0) != MAGIC || bytes.getInt(CHECKSUM_AT) != checksum(bytes)) {
      return Optional.empty();
    }
    UUID id = new UUID(bytes.getLong(16), bytes.getLong(24));
    return Optional.of(new Label(bytes.getInt(8), id, bytes.getLong(32)));
  }

  void encode(MemorySegment block) {
    ByteBuffer bytes = view(block.fill((byte) 0));
    bytes.putLong(MAGIC).putInt(version).putInt(0);
    bytes.putLong(id.getMostSignificantBits()).putLong(id.getLeastSignificantBits());
    bytes.putLong(sizeBytes).putInt(CHECKSUM_AT, checksum(bytes));
  }

  private static ByteBuffer view(MemorySegment block) {
    return block.asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
  }

  private static int checksum(ByteBuffer bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.slice(0, CHECKSUM_AT));
    return (int) crc.getValue();
  }
}
