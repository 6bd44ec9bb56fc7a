package cairn.nfs.v4.op;

import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.state.Share;
import cairn.nfs.v4.wire.StateId;

/** OPEN_DOWNGRADE (RFC 8881 section 18.18). */
record OpenDowngrade(StateId id, Share share) implements Operation {
  static OpenDowngrade read(XdrReader in) {
    StateId id = StateId.read(in);
    in.readInt(); // A sequence number, of version 4.0.
    return new OpenDowngrade(id, Share.of(in.readInt(), in.readInt()));
  }

  @Override
  public void run(Compound compound) {
    StateId own = compound.cursor.resolve(id);
    compound.answer(
        compound.withOpenFile(file -> file.downgrade(own, share)),
        changed -> compound.cursor.give(changed, compound.out()));
  }
}
