package cairn.api.lock;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells a client to cache less.
 *
 * @param opens those that share the lease, the oldest first
 * @param key null for an oplock
 */
public record LeaseBreak(
    List<OpenId> opens, LeaseRequest.@Nullable Key key, Caching from, Caching to, int epoch) {
  /** A client that cached only reads has nothing to hand back, so nobody waits for it. */
  public boolean needsAcknowledgement() {
    return from != Caching.READ;
  }
}
