package cairn.smb.crypto;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;

/** The hash of the messages that led to a 3.1.1 session, which its keys depend on. Immutable. */
public final class PreauthHash {
  public static final PreauthHash START = new PreauthHash(new byte[64]);

  private final byte[] value;

  private PreauthHash(byte[] value) {
    this.value = value;
  }

  public PreauthHash with(ByteBuf message) {
    return new PreauthHash(Primitives.digest("SHA-512", value, ByteBufUtil.getBytes(message)));
  }

  byte[] value() {
    return value;
  }
}
