package cairn.smb.call;

import java.util.concurrent.CompletableFuture;

/** Serves one command. */
@FunctionalInterface
public interface Handler {
  /** For a handler that has finished by the time it returns. */
  CompletableFuture<?> DONE = CompletableFuture.completedFuture(null);

  /**
   * Starts to serve a request. The reply is sent when the future completes, on whichever thread.
   * The request's buffers are held until then, so it must complete even if the connection is lost,
   * and not while the file system still uses them.
   *
   * <p>A failure, thrown or in the future, becomes an ERROR response: an {@code SmbException} by
   * its status, a {@code FileException} by {@code NtStatus.of}, a cancellation as CANCELLED, and a
   * read past the end of a buffer as INVALID_PARAMETER.
   */
  CompletableFuture<?> serve(SmbRequest request);
}
