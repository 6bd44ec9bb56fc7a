package cairn.nfs.v4.op;

import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.wire.StateId;

/** CLOSE (RFC 8881 section 18.2). */
record Close(StateId id) implements Operation {
  static Close read(XdrReader in) {
    in.readInt(); // A sequence number, of version 4.0.
    return new Close(StateId.read(in));
  }

  @Override
  public void run(Compound compound) {
    StateId own = compound.cursor.resolve(id);
    compound.answer(
        compound.withOpenFile(file -> file.close(own)),
        _ -> compound.cursor.give(StateId.INVALID, compound.out()));
  }
}
