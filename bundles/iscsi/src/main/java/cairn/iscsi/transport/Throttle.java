package cairn.iscsi.transport;

import java.net.InetAddress;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.function.LongSupplier;

/**
 * Allows each address one wrong secret a second. A right one waits its turn too, or many guesses at
 * once would show which is right. Any thread may call it.
 */
final class Throttle {
  private static final long PENALTY_NANOS = Duration.ofSeconds(1).toNanos();
  private static final long MAX_WAIT_NANOS = Duration.ofSeconds(10).toNanos();
  private static final int MAX_ADDRESSES = 4096;

  private final SequencedMap<InetAddress, Long> clearAtNanos = new LinkedHashMap<>();
  private final LongSupplier clock;

  Throttle(LongSupplier nanoTime) {
    this.clock = nanoTime;
  }

  /** Whether so many answers wait that a further secret is not to be looked at. */
  synchronized boolean isBarred(InetAddress client) {
    return waitNanos(client) >= MAX_WAIT_NANOS;
  }

  /** Notes an attempt, and says how long its answer must wait. */
  synchronized Duration delay(InetAddress client, boolean failed) {
    long nanos = waitNanos(client) + (failed ? PENALTY_NANOS : 0);
    if (failed) {
      clearAtNanos.putLast(client, clock.getAsLong() + nanos);
      if (clearAtNanos.size() > MAX_ADDRESSES) {
        clearAtNanos.pollFirstEntry();
      }
    }
    return Duration.ofNanos(nanos);
  }

  private long waitNanos(InetAddress client) {
    Long clearAt = clearAtNanos.get(client);
    return clearAt == null ? 0 : Math.max(0, clearAt - clock.getAsLong());
  }
}
