package cairn.nfs.v4.state;

import java.net.InetAddress;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One run of one client. The monitor of {@link Clients} guards what is not volatile. */
public final class Client {
  /**
   * Who a client says that it is.
   *
   * @param name a digest of its own name and the address by which it knows the filer
   * @param verifier differs each time that it starts
   * @param uid that of the call in which it said so
   */
  public record Claim(String name, long verifier, int uid, InetAddress address) {}

  final Claim claim;
  final Set<Session> sessions = new HashSet<>();

  /** The sequence number of its last CREATE_SESSION, and what that made. */
  int sequence;

  @Nullable Session newest;
  volatile boolean reclaimComplete;

  private final long id;
  private final Holdings holdings;

  /** Counted by the sweeps and not by a clock, so a filer that was suspended blames nobody. */
  private final AtomicInteger silentSeconds = new AtomicInteger();

  Client(long id, Claim claim, Holdings holdings) {
    this.id = id;
    this.claim = claim;
    this.holdings = holdings;
  }

  public long id() {
    return id;
  }

  public Holdings holdings() {
    return holdings;
  }

  /** Under which it is stored. */
  String key() {
    return claim.name + "." + Integer.toUnsignedString(claim.uid);
  }

  void renew() {
    silentSeconds.lazySet(0);
  }

  /** Counts one more second, and returns how many have passed without a word from it. */
  int tick() {
    return silentSeconds.incrementAndGet();
  }
}
