package cairn.nfs.v4.op;

import cairn.nfs.v4.state.Holdings;
import cairn.nfs.v4.wire.StateId;

/** FREE_STATEID (RFC 8881 section 18.38). */
record FreeStateId(StateId id) implements Operation {
  @Override
  public void run(Compound compound) {
    StateId own = compound.cursor.resolve(id);
    Holdings holdings = compound.client().holdings();
    compound.await(
        holdings.change(holdings.find(own).open().file(), file -> file.free(own)),
        _ -> compound.done());
  }
}
