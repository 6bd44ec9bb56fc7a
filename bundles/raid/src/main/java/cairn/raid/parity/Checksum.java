package cairn.raid.parity;

import java.lang.foreign.MemorySegment;
import java.util.zip.CRC32C;

/** CRC-32C. */
public final class Checksum {
  private Checksum() {}

  public static int of(MemorySegment bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.asByteBuffer());
    return (int) crc.getValue();
  }
}
