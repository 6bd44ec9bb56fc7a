package cairn.nfs.v4.op;

import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.Status;
import java.util.UUID;

/** BIND_CONN_TO_SESSION (RFC 8881 section 18.34). Any connection may use the fore channel. */
record BindConnToSession(UUID sessionId, int directions) implements Operation {
  private static final int FORE = 1;
  private static final int FORE_OR_BOTH = 3;

  static BindConnToSession read(XdrReader in) {
    var operation = new BindConnToSession(Fields.readSessionId(in), in.readInt());
    in.readBoolean(); // Whether to use RDMA.
    return operation;
  }

  @Override
  public void run(Compound compound) {
    Status.BADSESSION.unless(compound.services().clients.session(sessionId) != null);
    Status.INVAL.unless(directions == FORE || directions == FORE_OR_BOTH);
    Fields.writeSessionId(compound.out(), sessionId).writeInt(FORE).writeBoolean(false);
    compound.done();
  }
}
