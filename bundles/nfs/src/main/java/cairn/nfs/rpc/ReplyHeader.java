package cairn.nfs.rpc;

import cairn.net.Exchange;
import io.netty.buffer.ByteBuf;

/** The beginnings of replies (RFC 5531 section 9). */
final class ReplyHeader {
  static final int BYTES = 24;

  private static final int REPLY = 1;
  private static final int MSG_ACCEPTED = 0;
  private static final int MSG_DENIED = 1;
  private static final int RPC_MISMATCH = 0;
  private static final int AUTH_ERROR = 1;
  private static final int AUTH_BADCRED = 1;

  private ReplyHeader() {}

  /** Starts a reply to a call whose header was accepted. */
  static XdrWriter accepted(Exchange exchange, int xid, AcceptStatus status, int resultBytes) {
    ByteBuf out = exchange.startReply(BYTES + resultBytes);
    out.writeInt(xid).writeInt(REPLY).writeInt(MSG_ACCEPTED);
    out.writeInt(Identity.AUTH_NONE).writeInt(0); // An empty verifier.
    return new XdrWriter(out.writeInt(status.ordinal()));
  }

  static void rpcMismatch(Exchange exchange, int xid, int version) {
    denied(exchange, xid).writeInt(RPC_MISMATCH).writeInt(version).writeInt(version);
    exchange.send();
  }

  static void badCredential(Exchange exchange, int xid) {
    denied(exchange, xid).writeInt(AUTH_ERROR).writeInt(AUTH_BADCRED);
    exchange.send();
  }

  private static ByteBuf denied(Exchange exchange, int xid) {
    return exchange.startReply(BYTES).writeInt(xid).writeInt(REPLY).writeInt(MSG_DENIED);
  }
}
