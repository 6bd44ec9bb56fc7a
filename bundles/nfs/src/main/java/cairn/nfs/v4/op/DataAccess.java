package cairn.nfs.v4.op;

import static java.util.concurrent.CompletableFuture.completedFuture;

import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.state.Holdings;
import cairn.nfs.v4.wire.StateId;
import cairn.nfs.v4.wire.Status;
import java.util.concurrent.CompletableFuture;

/** Finds out from a state id who reads or writes a file's data. */
final class DataAccess {
  private DataAccess() {}

  static CompletableFuture<Caller> toRead(Compound compound, StateId id) {
    return of(compound, compound.cursor.file(), compound.cursor.resolve(id), false);
  }

  static CompletableFuture<Caller> toWrite(Compound compound, StateId id) {
    return of(compound, compound.cursor.writable(), compound.cursor.resolve(id), true);
  }

  static CompletableFuture<Caller> toReadSource(Compound compound, StateId id) {
    return of(compound, compound.cursor.source(), compound.cursor.resolveSaved(id), false);
  }

  private static CompletableFuture<Caller> of(
      Compound compound, Place.Exported file, StateId id, boolean writes) {
    Holdings holdings = compound.client().holdings();
    Credentials user = file.admission().credentials();
    if (!id.isWithoutOpen()) {
      return completedFuture(holdings.caller(id, file.file(), user, writes));
    }
    compound.services().recovery.admitWithoutOpen();
    return holdings
        .tryOpen(file.file(), user, writes)
        .thenApply(_ -> file.caller())
        .exceptionallyCompose(
            failure ->
                CompletableFuture.failedFuture(
                    Status.of(failure) == Status.SHARE_DENIED ? Status.ACCESS.refusal() : failure));
  }
}
