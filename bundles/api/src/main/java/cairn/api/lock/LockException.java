package cairn.api.lock;

/** A refusal. It is an ordinary answer, so it carries no stack trace. */
public final class LockException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Why. */
  public enum Reason {
    SHARING_VIOLATION,
    /** The file goes when its last open is closed. */
    DELETE_PENDING,
    /** Another open has part of the range. */
    CONFLICT,
    NOT_LOCKED,
    INVALID_RANGE,
    /** The open is closed, or was closed while the request waited. */
    CLOSED,
    /** An acknowledgement came when no break awaited one. */
    NOT_BREAKING,
    /** An acknowledgement keeps more than its break allows. */
    KEEPS_TOO_MUCH,
    /** The client, the file or the filer has as many as it may. */
    LIMIT
  }

  private final Reason reason;

  public LockException(Reason reason) {
    super(reason.name(), null, false, false);
    this.reason = reason;
  }

  public Reason reason() {
    return reason;
  }
}
