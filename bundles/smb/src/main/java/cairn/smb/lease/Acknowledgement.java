package cairn.smb.lease;

import cairn.api.lock.Caching;
import cairn.api.lock.LeaseRequest;
import cairn.smb.call.Handler;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.LockWaits;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;

/** A client's answer to a break: MS-SMB2 3.3.5.22. */
record Acknowledgement(Opens opens, LeaseKeys keys) implements Handler {
  private static final int LEASE_SIZE = 36;

  @Override
  public CompletableFuture<?> serve(SmbRequest request) {
    return request.body().getUnsignedShortLE(0) == LEASE_SIZE
        ? ofLease(request)
        : ofOplock(request);
  }

  private CompletableFuture<?> ofLease(SmbRequest request) {
    var key = new LeaseRequest.Key(request.connection().clientGuid(), Guids.at(request.body(), 8));
    Open open =
        keys.anyOpen(request, key)
            .orElseThrow(() -> new SmbException(NtStatus.OBJECT_NAME_NOT_FOUND));
    int bits = request.body().getIntLE(24);
    Caching kept = Caching.of(bits);
    SmbException.require(kept.bits() == bits, NtStatus.REQUEST_NOT_ACCEPTED);
    ByteBuf out = request.reply(LEASE_SIZE, 0).writeZero(6);
    Guids.write(out, key.lease()).writeIntLE(bits).writeLongLE(0);
    return LockWaits.await(request, opens.locks().acknowledge(open.lock(), kept));
  }

  /** A client that claims more than its break left it ends up with nothing. */
  private CompletableFuture<?> ofOplock(SmbRequest request) {
    Open open = opens.find(request, 8);
    int level = request.body().getUnsignedByte(2);
    SmbException.require(level != OplockLevel.LEASE, NtStatus.INVALID_PARAMETER);
    SmbException.require(
        open.asked().lease().key() == null && opens.locks().lease(open.lock()).breaking(),
        NtStatus.INVALID_OPLOCK_PROTOCOL);
    return LockWaits.await(
            request,
            keep(open, OplockLevel.caching(level))
                .exceptionallyCompose(_ -> keep(open, Caching.NONE)))
        .thenAccept(kept -> Breaks.writeOplock(request.reply(Breaks.OPLOCK_SIZE, 0), open, kept));
  }

  private CompletableFuture<Caching> keep(Open open, Caching kept) {
    return opens.locks().acknowledge(open.lock(), kept).thenApply(_ -> kept);
  }
}
