package cairn.nfs.v4.op;

import cairn.nfs.v4.wire.Status;
import java.util.UUID;

/** DESTROY_SESSION (RFC 8881 section 18.37). */
record DestroySession(UUID sessionId) implements Operation {
  @Override
  public void run(Compound compound) {
    Status.NOT_ONLY_OP.unless(!compound.stillNeeds(sessionId));
    compound.services().clients.destroySession(sessionId);
    compound.done();
  }
}
