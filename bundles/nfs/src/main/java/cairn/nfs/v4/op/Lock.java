package cairn.nfs.v4.op;

import cairn.api.fs.Credentials;
import cairn.api.lock.ByteRange;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.state.OpenFile;
import cairn.nfs.v4.state.Owner;
import cairn.nfs.v4.state.Stake;
import cairn.nfs.v4.wire.StateId;
import cairn.nfs.v4.wire.Status;
import org.jspecify.annotations.Nullable;

/**
 * LOCK (RFC 8881 section 18.10).
 *
 * @param id of an open if there is an owner, otherwise of a process's ranges
 */
record Lock(ByteRange range, boolean reclaim, StateId id, @Nullable Owner owner)
    implements Operation {
  static Lock read(XdrReader in) {
    boolean exclusive = LockRanges.readKind(in);
    boolean reclaim = in.readBoolean();
    ByteRange range = LockRanges.read(in, exclusive);
    boolean anew = in.readBoolean();
    if (anew) {
      in.readInt(); // The state id has a sequence number of version 4.0 on each side.
    }
    StateId id = StateId.read(in);
    in.readInt();
    return new Lock(range, reclaim, id, anew ? Owner.read(in) : null);
  }

  @Override
  public void run(Compound compound) {
    Credentials user = compound.cursor.file().admission().credentials();
    StateId own = compound.cursor.resolve(id);
    compound.await(
        compound.services().recovery.admit(compound.client(), Stake.RANGES, reclaim),
        _ ->
            compound.await(
                compound.withOpenFile(
                    file ->
                        owner == null
                            ? file.lock(own, range)
                            : file.lockAnew(own, owner, user, range)),
                outcome -> answer(compound, outcome)));
  }

  private void answer(Compound compound, OpenFile.Outcome outcome) {
    switch (outcome) {
      case OpenFile.Outcome.Granted(StateId granted) -> {
        compound.cursor.give(granted, compound.out());
        compound.done();
      }
      case OpenFile.Outcome.Denied(ByteRange obstacle) -> {
        Status.RECLAIM_CONFLICT.unless(!reclaim);
        LockRanges.deny(compound, obstacle);
      }
    }
  }
}
