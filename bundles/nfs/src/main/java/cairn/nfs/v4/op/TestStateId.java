package cairn.nfs.v4.op;

import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.state.Holdings;
import cairn.nfs.v4.wire.StateId;
import cairn.nfs.v4.wire.Status;
import java.util.ArrayList;
import java.util.List;

/** TEST_STATEID (RFC 8881 section 18.48). */
record TestStateId(List<StateId> ids) implements Operation {
  private static final int MAX_IDS = 512;

  static TestStateId read(XdrReader in) {
    int count = in.readUpTo(MAX_IDS);
    List<StateId> ids = new ArrayList<>();
    while (ids.size() < count) {
      ids.add(StateId.read(in));
    }
    return new TestStateId(ids);
  }

  @Override
  public int resultBytes() {
    return (1 + ids.size()) * Integer.BYTES;
  }

  @Override
  public void run(Compound compound) {
    Holdings holdings = compound.client().holdings();
    compound.out().writeInt(ids.size());
    for (StateId id : ids) {
      Status status = Status.OK;
      try {
        holdings.find(id);
      } catch (Status.Refusal refusal) {
        status = Status.of(refusal);
      }
      compound.out().writeInt(status.code());
    }
    compound.done();
  }
}
