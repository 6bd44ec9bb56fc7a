package cairn.smb.transport;

import cairn.smb.wire.Dialect;
import cairn.smb.wire.SmbCommand;
import io.netty.buffer.ByteBuf;

/** How much a request says that it brings, and may be answered with: MS-SMB2 3.3.5.2.5. */
record Payload(long requestBytes, long replyBytes) {
  private static final Payload NONE = new Payload(0, 0);
  private static final int BYTES_PER_CREDIT = 64 << 10;

  /** The body must have all its fixed fields. */
  static Payload of(SmbCommand command, ByteBuf body) {
    return switch (command) {
      case READ, CHANGE_NOTIFY -> new Payload(0, body.getUnsignedIntLE(4));
      case WRITE, SET_INFO -> new Payload(body.getUnsignedIntLE(4), 0);
      case QUERY_DIRECTORY -> new Payload(0, body.getUnsignedIntLE(28));
      case QUERY_INFO -> new Payload(body.getUnsignedIntLE(12), body.getUnsignedIntLE(4));
      case IOCTL ->
          new Payload(
              body.getUnsignedIntLE(28) + body.getUnsignedIntLE(40),
              body.getUnsignedIntLE(32) + body.getUnsignedIntLE(44));
      default -> NONE;
    };
  }

  boolean fits(Dialect dialect, int creditCharge) {
    long limitBytes = Math.min(dialect.maxTransferBytes(), (long) creditCharge * BYTES_PER_CREDIT);
    return Math.max(requestBytes, replyBytes) <= limitBytes;
  }
}
