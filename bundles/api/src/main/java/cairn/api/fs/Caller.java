package cairn.api.fs;

/**
 * Who makes a request.
 *
 * @param requestId tells a retry from a new request of the same owner; 0 if the protocol has none
 * @param owner the open or lock owner on whose behalf it acts; 0 for none
 */
public record Caller(Credentials credentials, long requestId, long owner) {
  /** The filer itself. */
  public static final Caller SYSTEM = of(Credentials.ROOT);

  /** A caller with no request id and no open. */
  public static Caller of(Credentials credentials) {
    return new Caller(credentials, 0, 0);
  }
}
