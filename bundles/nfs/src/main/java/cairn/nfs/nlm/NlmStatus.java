package cairn.nfs.nlm;

import cairn.api.fs.FileException;
import cairn.api.lock.LockException;
import java.util.concurrent.CompletionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code nlm4_stats}, in the order of the codes. */
enum NlmStatus {
  GRANTED,
  DENIED,
  DENIED_NOLOCKS,
  BLOCKED,
  /** A client tries again after this, so it also stands for a volume that is away. */
  DENIED_GRACE_PERIOD,
  DEADLOCK,
  ROFS,
  STALE_FH,
  FBIG,
  FAILED;

  private static final Logger LOG = LoggerFactory.getLogger(NlmStatus.class);

  /** A status on its way out of a call. It carries no stack trace. */
  static final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final NlmStatus status;

    private Refusal(NlmStatus status) {
      super(status.name(), null, false, false);
      this.status = status;
    }
  }

  /** What to tell a client of a failure. */
  static NlmStatus of(Throwable failure) {
    return switch (failure instanceof CompletionException wrapped ? wrapped.getCause() : failure) {
      case Refusal refusal -> refusal.status;
      case LockException refusal ->
          switch (refusal.reason()) {
            case CONFLICT, SHARING_VIOLATION -> DENIED;
            case INVALID_RANGE -> FBIG;
            case LIMIT -> DENIED_NOLOCKS;
            default -> FAILED;
          };
      case FileException refusal ->
          switch (refusal.error()) {
            case STALE -> STALE_FH;
            case TRY_AGAIN -> DENIED_GRACE_PERIOD;
            default -> FAILED;
          };
      case null, default -> {
        LOG.warn("A request for a lock failed", failure);
        yield DENIED_NOLOCKS;
      }
    };
  }

  Refusal refusal() {
    return new Refusal(this);
  }

  @SuppressWarnings("EnumOrdinal")
  int code() {
    return ordinal();
  }
}
