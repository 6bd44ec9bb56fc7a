package cairn.smb.set;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.Attributes;
import cairn.api.lock.LockService;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.FileClient;
import cairn.smb.open.LockWaits;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** One SET_INFO: the open that it is for, and what it brings. */
record Setting(Opens opens, SmbRequest request, Open open, ByteBuf input) {
  FileClient client() {
    return opens.client(request, open);
  }

  /** The input, which must have at least so many bytes. */
  ByteBuf input(int minBytes) {
    require(input.isReadable(minBytes), NtStatus.INFO_LENGTH_MISMATCH);
    return input;
  }

  CompletableFuture<Attributes> attributes() {
    return client().onlooker().attributes(open.file());
  }

  /** Waits for the lock service. */
  <T> CompletableFuture<T> await(Function<LockService, CompletableFuture<T>> call) {
    return LockWaits.await(request, call.apply(opens.locks()));
  }
}
