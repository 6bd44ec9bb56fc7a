package cairn.nfs.v4.op;

import cairn.api.fs.Caller;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.nfs.export.WireHandle;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.state.Session;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.Status;
import java.util.List;
import java.util.UUID;

/** SEQUENCE (RFC 8881 section 18.46). */
record Sequence(UUID sessionId, int number, int slot, int highestSlot, boolean cache)
    implements Operation {
  static Sequence read(XdrReader in) {
    return new Sequence(
        Fields.readSessionId(in), in.readInt(), in.readInt(), in.readInt(), in.readBoolean());
  }

  @Override
  public void run(Compound compound) {
    Session session = compound.services().clients.session(sessionId);
    if (session == null) {
      runIfRetry(compound);
      return;
    }
    Request request = compound.request;
    Status.TOO_MANY_OPS.unless(request.declared() <= session.fore().operations());
    Status.REQ_TOO_BIG.unless(request.lengthBytes() <= session.fore().requestBytes());
    Session.Turn turn = session.take(slot, number, compound.uid());
    write(compound.out(), session.fore().slots() - 1);
    if (!(turn instanceof Session.Turn.Repeated(byte[] reply))) {
      compound.enter(this, session);
      compound.done();
    } else if (reply != null) {
      compound.repeat(reply);
    } else {
      Status.SEQ_FALSE_RETRY.unless(request.steps().size() > 1);
      compound.refuseNext(Status.RETRY_UNCACHED_REP);
    }
  }

  /** Names one operation of this request among all that any client will ever send. */
  long requestId(int position) {
    long within =
        Integer.toUnsignedLong(number) << Short.SIZE | (slot & 0xff) << Byte.SIZE | position;
    return (sessionId.getMostSignificantBits() ^ sessionId.getLeastSignificantBits()) + within;
  }

  /**
   * A restart ends all sessions, and a client then sends its request again in a new one. If it had
   * changed a name, that would fail. So such a request is answered in the session that is gone.
   */
  private void runIfRetry(Compound compound) {
    List<Request.Step> steps = compound.request.steps();
    int position = 0;
    Handle directory = null;
    for (;
        position < steps.size() && !Opcodes.changesNames(steps.get(position).opcode());
        position++) {
      if (steps.get(position).operation() instanceof PutFh(byte[] bytes)) {
        directory = WireHandle.of(bytes).map(WireHandle::file).orElse(null);
      }
    }
    if (position == steps.size() || directory == null) {
      throw Status.BADSESSION.refusal();
    }
    compound.await(
        compound
            .files()
            .submit(
                Caller.SYSTEM.withRequestId(requestId(position)),
                new FileRequest.WasDone(directory))
            .exceptionally(_ -> false),
        done -> {
          Status.BADSESSION.unless(done);
          write(compound.out(), Math.max(slot, highestSlot));
          compound.enter(this, null);
          compound.done();
        });
  }

  private void write(XdrWriter out, int lastSlot) {
    Fields.writeSessionId(out, sessionId).writeInt(number).writeInt(slot);
    out.writeInt(lastSlot).writeInt(lastSlot).writeInt(0);
  }
}
