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

  int chargeBytes() {
    return chargeBytes;
  }

  /** Keeps only the charge for its own bytes, and gives the rest, which the caller must end. */
  int trim() {
    int restBytes = chargeBytes - bytes.readableBytes();
    chargeBytes -= restBytes;
    return restBytes;
  }

  /** Frees the bytes, and gives the charge that the caller must end. */
  int close() {
    bytes.release();
    return chargeBytes;
  }
}
