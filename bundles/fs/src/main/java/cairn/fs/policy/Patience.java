package cairn.fs.policy;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/**
 * How long one consistency point will still wait for a policy, over all its volumes. Any thread may
 * call it.
 */
public final class Patience {
  static final Duration WHOLE = Duration.ofSeconds(10);

  private final AtomicLong spentNanos = new AtomicLong();

  Duration left() {
    return Duration.ofNanos(Math.max(0, WHOLE.toNanos() - spentNanos.get()));
  }

  void spend(long nanos) {
    spentNanos.addAndGet(nanos);
  }
}
