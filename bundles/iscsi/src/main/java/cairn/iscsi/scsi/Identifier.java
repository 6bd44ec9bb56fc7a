package cairn.iscsi.scsi;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.UUID;

/** The name by which hosts know a logical unit, whatever its path or LUN. */
public record Identifier(UUID identity) {
  static final int NAA_BYTES = 16;

  /** NAA 6, and a company id with the bit that marks it as locally administered. */
  private static final long PREFIX = 0x602ca12L << 36;

  /** The NAA designator, which has 100 bits of the identity. */
  byte[] naa() {
    return ByteBuffer.allocate(NAA_BYTES)
        .putLong(PREFIX | identity.getMostSignificantBits() >>> 28)
        .putLong(identity.getLeastSignificantBits())
        .array();
  }

  /** The serial number: the designator, in hexadecimal. */
  public String serial() {
    return HexFormat.of().formatHex(naa());
  }
}
