package cairn.api.node;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Executor;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Time and background work, injected so that a simulation can replay both from a seed.
 *
 * <p>A task may block on a device, but never on another task: a simulation runs them one at a time
 * on one thread. Callers bound the number of tasks that they have outstanding.
 */
@ProviderType
public interface Scheduler extends Executor {
  /** Runs the task no sooner than the delay. */
  void schedule(Duration delay, Runnable task);

  /** A clock that never goes back, for intervals. */
  long nanoTime();

  /** The time of day. */
  Instant now();
}
