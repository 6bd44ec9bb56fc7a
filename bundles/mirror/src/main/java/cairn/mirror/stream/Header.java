package cairn.mirror.stream;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * Where the fields of a frame's header are. Numbers are big-endian, and what is unused is zero.
 *
 * <pre>
 *    0  "CAIRNMIR"
 *    8  u32 CRC-32C of the rest of the header
 *   12  u16 version       14  u16 type
 *   16  the stream's id, a UUID
 *   32  u64 sequence number
 *   40  u32 bytes of info 44  u32 bytes of data, which follow the header
 *   48  u32 CRC-32C of the data
 *   64  info
 * </pre>
 */
final class Header {
  static final long MAGIC_VALUE = 0x434149524e4d4952L;
  static final short VERSION_VALUE = 1;

  static final int MAGIC = 0;
  static final int CHECKSUM = 8;
  static final int VERSION = 12;
  static final int TYPE = 14;
  static final int STREAM = 16;
  static final int SEQUENCE = 32;
  static final int INFO_BYTES = 40;
  static final int DATA_BYTES = 44;
  static final int DATA_CHECKSUM = 48;
  static final int INFO = 64;

  private Header() {}

  static int checksumOfHeader(ByteBuffer header) {
    return checksum(header.slice(VERSION, Frame.HEADER_BYTES - VERSION));
  }

  static int checksum(ByteBuffer bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.duplicate());
    return (int) crc.getValue();
  }
}
