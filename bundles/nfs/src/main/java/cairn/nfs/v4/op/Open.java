package cairn.nfs.v4.op;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Reply;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.attribute.Attribute;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.state.Holdings;
import cairn.nfs.v4.state.Owner;
import cairn.nfs.v4.state.Share;
import cairn.nfs.v4.wire.Bitmap;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.StateId;
import cairn.nfs.v4.wire.Status;
import java.util.concurrent.CompletableFuture;

/** OPEN (RFC 8881 section 18.16). It never gives a delegation. */
record Open(Share share, int wish, Owner owner, OpenTarget target) implements Operation {
  private static final int WISH_MASK = 0xff00;
  private static final int WANT_NO_DELEG = 0x400;
  private static final int WANT_CANCEL = 0x500;
  private static final int LOCKTYPE_POSIX = 0x4;
  private static final int DELEGATE_NONE = 0;
  private static final int DELEGATE_NONE_EXT = 3;
  private static final int NOT_WANTED = 0;
  private static final int NOT_SUPP_FTYPE = 3;
  private static final int CANCELLED = 7;

  static Open read(Arguments arguments) {
    XdrReader in = arguments.in();
    in.readInt(); // A sequence number, of version 4.0.
    int access = in.readInt();
    return new Open(
        Share.of(access, in.readInt()),
        access & WISH_MASK,
        Owner.read(in),
        OpenTarget.read(arguments));
  }

  @Override
  public void run(Compound compound) {
    compound.cursor.current();
    compound.await(
        compound.services().recovery.admit(compound.client(), share.stake(), reclaims()),
        _ -> compound.await(target.reach(compound), reached -> check(compound, reached)));
  }

  private boolean reclaims() {
    return target instanceof OpenTarget.Current(boolean reclaim) && reclaim;
  }

  private void check(Compound compound, OpenTarget.Reached reached) {
    compound.cursor.moveTo(reached.place());
    Place.Exported file = compound.cursor.file();
    boolean empties =
        !reached.made() && target instanceof OpenTarget.Either either && either.empties();
    Status.INVAL.unless(!empties || share.writes());
    compound.submit(
        file.caller(),
        new FileRequest.GetRights(file.file(), false),
        rights -> {
          requireAllowed(file, rights, reached.made() || reclaims());
          CompletableFuture<StateId> opened =
              compound
                  .client()
                  .holdings()
                  .change(
                      file.file(), open -> open.open(owner, file.admission().credentials(), share));
          if (empties) {
            compound.await(opened, id -> empty(compound, reached, id));
          } else {
            compound.answer(
                opened.exceptionallyCompose(this::explain),
                id -> write(compound, reached, id, reached.set()));
          }
        });
  }

  /** The maker of a file may open it whatever its mode, and so may an owner who had it open. */
  private void requireAllowed(Place.Exported file, Reply.Rights rights, boolean trustsOwner) {
    switch (rights.attributes().type()) {
      case REGULAR ->
          Status.ROFS.unless(!share.writes() || (file.admission().writable() && rights.writable()));
      case DIRECTORY -> throw Status.ISDIR.refusal();
      case SYMBOLIC_LINK -> throw Status.SYMLINK.refusal();
      default -> throw Status.WRONG_TYPE.refusal();
    }
    boolean reads = (rights.mask() & (AccessMask.READ_DATA | AccessMask.EXECUTE)) != 0;
    boolean writes = (rights.mask() & AccessMask.WRITE_DATA) != 0;
    Status.ACCESS.unless(
        ((reads || !share.reads()) && (writes || !share.writes()))
            || (trustsOwner && rights.attributes().uid() == file.admission().credentials().uid()));
  }

  private CompletableFuture<StateId> explain(Throwable failure) {
    boolean conflict = reclaims() && Status.of(failure) == Status.SHARE_DENIED;
    return CompletableFuture.failedFuture(conflict ? Status.RECLAIM_CONFLICT.refusal() : failure);
  }

  /** Only once no other open is known to forbid it. If it fails, a new open is closed again. */
  private void empty(Compound compound, OpenTarget.Reached reached, StateId id) {
    Handle file = reached.place().file();
    Holdings holdings = compound.client().holdings();
    var request = new FileRequest.SetAttributes(file, NewAttributes.NONE.withSize(0), null);
    compound.answer(
        DataAccess.toWrite(compound, id.withVersion(0))
            .thenCompose(caller -> compound.files().submit(caller, request))
            .whenComplete(
                (_, failure) -> {
                  if (failure != null && id.version() == 1) {
                    var _ = holdings.change(file, open -> open.close(id));
                  }
                }),
        _ -> write(compound, reached, id, Attribute.of(Attribute.SIZE)));
  }

  private void write(Compound compound, OpenTarget.Reached reached, StateId id, Bitmap set) {
    XdrWriter out = compound.out();
    compound.cursor.give(id, out);
    Reply.Change directory = reached.directory();
    if (directory == null) {
      out.writeBoolean(false).writeLong(0).writeLong(0);
    } else {
      Fields.writeChange(out, directory);
    }
    set.write(out.writeInt(LOCKTYPE_POSIX));
    switch (wish) {
      case 0 -> out.writeInt(DELEGATE_NONE);
      case WANT_NO_DELEG -> out.writeInt(DELEGATE_NONE_EXT).writeInt(NOT_WANTED);
      case WANT_CANCEL -> out.writeInt(DELEGATE_NONE_EXT).writeInt(CANCELLED);
      default -> out.writeInt(DELEGATE_NONE_EXT).writeInt(NOT_SUPP_FTYPE);
    }
  }
}
