package cairn.api.lock;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The caching that an open asks for.
 *
 * @param key opens of a file with the same key share one lease, and do not break it. Null asks for
 *     an oplock: a lease of this open alone, which is never {@link Caching#READ_HANDLE}.
 * @param epoch from where a new lease counts its changes
 */
public record LeaseRequest(@Nullable Key key, Caching wanted, int epoch) {
  public static final LeaseRequest NONE = new LeaseRequest(null, Caching.NONE, 0);

  /** A client, and its name for one cache. */
  public record Key(UUID client, UUID lease) {}
}
