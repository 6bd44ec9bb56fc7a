package cairn.smb.query;

import cairn.smb.call.SmbRequest;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;

/** The reply that both queries have: one buffer, with its offset and length. */
final class Output {
  private static final int STRUCTURE_SIZE = 9;
  private static final int START = SmbRequest.HEADER_BYTES + 8;
  private static final int USUAL_BYTES = 512;

  private final SmbRequest request;
  private final ByteBuf out;

  Output(SmbRequest request) {
    this.request = request;
    out = request.reply(STRUCTURE_SIZE, USUAL_BYTES).writeShortLE(START).writeIntLE(0);
  }

  /** Where to write, at the writer index. */
  ByteBuf buffer() {
    return out;
  }

  /** Ends the reply. What goes beyond the client's limit is cut off, and the status says so. */
  void finish(int maxBytes) {
    if (out.writerIndex() - START > maxBytes) {
      out.writerIndex(START + maxBytes);
      request.status(NtStatus.BUFFER_OVERFLOW);
    }
    out.setIntLE(START - Integer.BYTES, out.writerIndex() - START);
  }
}
