package cairn.api.fs;

/**
 * Who makes a request.
 *
 * @param requestId the same in a retry, and in no other request of anybody; 0 for none. If a
 *     restart has swallowed the reply to a creation, link, removal or rename, a retry that finds
 *     its work done is answered with success.
 * @param owner the open or lock owner on whose behalf it acts; 0 for none, and negative only for
 *     the filer
 * @param granted the {@link AccessMask} that its open has, which is not checked again. It is for
 *     the request's file, or for the one that a removal or a rename expects.
 * @param repeats whether the request is known to be a retry. If it took effect before a restart it
 *     is then only answered, even if it could be done again.
 */
public record Caller(
    Credentials credentials, long requestId, long owner, int granted, boolean repeats) {
  /** The filer itself. */
  public static final Caller SYSTEM = of(Credentials.ROOT);

  /** The filer, as the one for whom files are guarded: see {@code FileGuard}. */
  public static final Caller GUARDIAN = new Caller(Credentials.ROOT, 0, -1);

  /**
   * The filer, as a mirror's destination. It can change read-only qtrees, and use {@linkplain
   * FileName#isHidden hidden names}. Its changes are all answered before they are durable.
   */
  public static final Caller MIRROR = new Caller(Credentials.ROOT, 0, -2);

  /**
   * {@link #MIRROR} while it rolls a qtree back. That is the way out of a full destination, so it
   * may go beyond a quota and the volume's size, and use the aggregate's reserve.
   */
  public static final Caller UNDOING = new Caller(Credentials.ROOT, 0, -3);

  /** A caller whose request is not known to be a retry. */
  public Caller(Credentials credentials, long requestId, long owner, int granted) {
    this(credentials, requestId, owner, granted, false);
  }

  /** A caller to whom nothing has been granted beforehand. */
  public Caller(Credentials credentials, long requestId, long owner) {
    this(credentials, requestId, owner, 0);
  }

  /** The same caller, for one request. */
  public Caller withRequestId(long id) {
    return new Caller(credentials, id, owner, granted);
  }

  /** The same caller, for the retry of one request. */
  public Caller repeating(long id) {
    return new Caller(credentials, id, owner, granted, true);
  }

  /** A caller with no request id and no open. */
  public static Caller of(Credentials credentials) {
    return new Caller(credentials, 0, 0);
  }
}
