package cairn.smb.open;

import cairn.api.lock.LockException;
import cairn.smb.call.SmbRequest;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import java.util.concurrent.CompletableFuture;

/** Requests to the lock service, which may have to wait for another client. */
public final class LockWaits {
  private LockWaits() {}

  /**
   * The answer, on the event loop and with a refusal as a status. If there is none yet, the client
   * is told so, and may cancel.
   */
  public static <T> CompletableFuture<T> await(SmbRequest request, CompletableFuture<T> answer) {
    if (!answer.isDone()) {
      try {
        request.goAsync();
        request.onCancel(() -> answer.cancel(false));
      } catch (SmbException tooMany) {
        if (answer.cancel(false)) {
          throw tooMany;
        }
      }
    }
    return request
        .onLoop(answer)
        .exceptionallyCompose(
            failure ->
                CompletableFuture.failedFuture(
                    Futures.cause(failure) instanceof LockException refusal
                        ? new SmbException(status(refusal.reason()))
                        : failure));
  }

  private static NtStatus status(LockException.Reason reason) {
    return switch (reason) {
      case SHARING_VIOLATION -> NtStatus.SHARING_VIOLATION;
      case DELETE_PENDING -> NtStatus.DELETE_PENDING;
      case CLOSED -> NtStatus.FILE_CLOSED;
      case LIMIT -> NtStatus.TOO_MANY_OPENED_FILES;
      case CONFLICT -> NtStatus.LOCK_NOT_GRANTED;
      case NOT_LOCKED -> NtStatus.RANGE_NOT_LOCKED;
      case INVALID_RANGE -> NtStatus.INVALID_LOCK_RANGE;
      case NOT_BREAKING -> NtStatus.UNSUCCESSFUL;
      case KEEPS_TOO_MUCH -> NtStatus.REQUEST_NOT_ACCEPTED;
    };
  }
}
