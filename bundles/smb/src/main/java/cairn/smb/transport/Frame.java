package cairn.smb.transport;

import io.netty.buffer.ByteBuf;

/** What a client sent behind one length, and the memory that is charged for it. */
final class Frame {
  private final ByteBuf bytes;
  private int chargeBytes;

  Frame(ByteBuf bytes, int chargeBytes) {
    this.bytes = bytes;
    this.chargeBytes = chargeBytes;
  }

  ByteBuf bytes() {
    return bytes;
  }

  void charged(int moreBytes) {
    chargeBytes += moreBytes;
  }

  /** Frees the bytes, and gives the charge that the caller must end. */
  int close() {
    bytes.release();
    return chargeBytes;
  }
}
