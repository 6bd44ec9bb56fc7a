package cairn.nfs.v4.op;

import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.state.Channel;
import cairn.nfs.v4.state.Session;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.Status;

/** CREATE_SESSION (RFC 8881 section 18.36). It is never persistent, and has no back channel. */
record CreateSession(long clientId, int sequence, int flags, Channel fore, Channel back)
    implements Operation {
  private static final int KNOWN_FLAGS = 0x7;

  static CreateSession read(XdrReader in) {
    var operation =
        new CreateSession(
            in.readLong(), in.readInt(), in.readInt(), Channel.read(in), Channel.read(in));
    BackChannelCtl.read(in);
    Status.INVAL.unless((operation.flags & ~KNOWN_FLAGS) == 0);
    return operation;
  }

  @Override
  public void run(Compound compound) {
    Session session =
        compound.services().clients.createSession(clientId, sequence, compound.uid(), fore, back);
    XdrWriter out =
        Fields.writeSessionId(compound.out(), session.id()).writeInt(sequence).writeInt(0);
    session.fore().write(out);
    session.back().write(out);
    compound.done();
  }
}
