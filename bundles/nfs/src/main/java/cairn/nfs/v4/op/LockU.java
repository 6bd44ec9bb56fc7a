package cairn.nfs.v4.op;

import cairn.api.lock.ByteRange;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.wire.StateId;

/** LOCKU (RFC 8881 section 18.12). */
record LockU(StateId id, ByteRange range) implements Operation {
  static LockU read(XdrReader in) {
    LockRanges.readKind(in);
    in.readInt(); // A sequence number, of version 4.0.
    return new LockU(StateId.read(in), LockRanges.read(in, false));
  }

  @Override
  public void run(Compound compound) {
    StateId own = compound.cursor.resolve(id);
    compound.answer(
        compound.withOpenFile(file -> file.unlock(own, range)),
        changed -> compound.cursor.give(changed, compound.out()));
  }
}
