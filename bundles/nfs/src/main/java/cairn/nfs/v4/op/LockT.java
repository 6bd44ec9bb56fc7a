package cairn.nfs.v4.op;

import cairn.api.fs.Credentials;
import cairn.api.lock.ByteRange;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.state.Owner;

/** LOCKT (RFC 8881 section 18.11). */
record LockT(ByteRange range, Owner owner) implements Operation {
  static LockT read(XdrReader in) {
    return new LockT(LockRanges.read(in, LockRanges.readKind(in)), Owner.read(in));
  }

  @Override
  public void run(Compound compound) {
    Credentials user = compound.cursor.file().admission().credentials();
    compound.services().recovery.admitTest();
    compound.await(
        compound.withOpenFile(file -> file.test(owner, user, range)),
        found ->
            found.ifPresentOrElse(obstacle -> LockRanges.deny(compound, obstacle), compound::done));
  }
}
