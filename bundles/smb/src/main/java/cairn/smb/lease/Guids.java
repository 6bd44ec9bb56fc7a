package cairn.smb.lease;

import io.netty.buffer.ByteBuf;
import java.util.UUID;

/** Sixteen bytes that are only compared and sent back. */
final class Guids {
  static final UUID NONE = new UUID(0, 0);

  private Guids() {}

  static UUID at(ByteBuf bytes, int index) {
    return new UUID(bytes.getLongLE(index), bytes.getLongLE(index + Long.BYTES));
  }

  static ByteBuf write(ByteBuf out, UUID guid) {
    return out.writeLongLE(guid.getMostSignificantBits())
        .writeLongLE(guid.getLeastSignificantBits());
  }
}
