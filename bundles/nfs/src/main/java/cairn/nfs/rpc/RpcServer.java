package cairn.nfs.rpc;

import cairn.net.Exchange;
import cairn.net.MessageHandler;
import java.util.List;

/** Reads the header of each call (RFC 5531 section 9) and passes it to its program. */
public final class RpcServer implements MessageHandler {
  private static final int CALL = 0;
  private static final int RPC_VERSION = 2;

  /** From the xid to the procedure number. */
  private static final int FIXED_HEADER_BYTES = 24;

  private final List<RpcProgram> programs;

  public RpcServer(List<RpcProgram> programs) {
    this.programs = List.copyOf(programs);
  }

  @Override
  public void serve(Exchange exchange) {
    var in = new XdrReader(exchange.request());
    if (in.remainingBytes() < FIXED_HEADER_BYTES) {
      exchange.disconnect("a message is too short to be a call");
      return;
    }
    int xid = in.readInt();
    if (in.readInt() != CALL) {
      exchange.disconnect("a message is not a call");
      return;
    }
    if (in.readInt() != RPC_VERSION) {
      ReplyHeader.rpcMismatch(exchange, xid, RPC_VERSION);
      return;
    }
    int program = in.readInt();
    int version = in.readInt();
    int procedure = in.readInt();
    Identity identity;
    try {
      identity = Identity.read(in);
    } catch (XdrException malformed) {
      ReplyHeader.badCredential(exchange, xid);
      return;
    }
    dispatch(program, new RpcCall(exchange, xid, version, procedure, identity, in));
  }

  /** The versions of a program may have a server each. */
  private void dispatch(int number, RpcCall call) {
    int lowest = Integer.MAX_VALUE;
    int highest = -1;
    for (RpcProgram program : programs) {
      if (program.number() != number) {
        continue;
      }
      if (call.version() >= program.lowestVersion() && call.version() <= program.highestVersion()) {
        call.guard(() -> program.serve(call));
        return;
      }
      lowest = Math.min(lowest, program.lowestVersion());
      highest = Math.max(highest, program.highestVersion());
    }
    if (highest < 0) {
      call.refuse(AcceptStatus.PROG_UNAVAIL);
    } else {
      call.refuseVersion(lowest, highest);
    }
  }
}
