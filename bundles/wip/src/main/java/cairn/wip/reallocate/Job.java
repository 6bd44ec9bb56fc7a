package cairn.wip.reallocate;

import cairn.api.node.Scheduler;
import cairn.api.shell.Durations;
import cairn.api.storage.StorageException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The reallocation of a file or a volume, from the queue to its end. The methods that work wait for
 * each other, and so for at most one step; those that look never wait.
 */
public final class Job {
  private static final Logger LOG = LoggerFactory.getLogger(Job.class);
  private static final double FRACTION_FOR_ESTIMATE = 0.01;

  private final String path;
  private final Work work;
  private final Scheduler clock;
  private final long startNanos;
  private final CompletableFuture<Tally> ended = new CompletableFuture<>();
  private volatile boolean requested;
  private volatile boolean interrupted;
  private volatile String progress = "waiting for its turn";

  Job(String path, Work work, Scheduler clock) {
    this.path = path;
    this.work = work;
    this.clock = clock;
    startNanos = clock.nanoTime();
  }

  /** What the file or volume was called when the job began. */
  public String path() {
    return path;
  }

  /** Such as {@code 43%, about 2m 3s left; moved 1.2 GiB}. */
  public String progress() {
    return progress;
  }

  /** Whether an administrator has asked for it, so that it does not rest. */
  public boolean isRequested() {
    return requested;
  }

  /** Fails with a {@link StorageException} that says why, unless the work is complete. */
  public CompletableFuture<Tally> ended() {
    return ended.copy();
  }

  boolean hasEnded() {
    return ended.isDone();
  }

  boolean wasInterrupted() {
    return interrupted;
  }

  void request() {
    requested = true;
  }

  synchronized void step() {
    if (interrupted || hasEnded()) {
      return;
    }
    try {
      if (work.step()) {
        progress = estimate(work.fractionDone()) + work.tally().describe();
      } else {
        ended.complete(work.tally());
      }
    } catch (StorageException refusal) {
      ended.completeExceptionally(refusal);
    } catch (RuntimeException bug) {
      LOG.error("A reallocation failed", bug);
      ended.completeExceptionally(new StorageException(bug.toString(), bug));
    }
  }

  void interrupt(String reason) {
    interrupted = true;
    synchronized (this) {
      ended.completeExceptionally(new StorageException(reason));
    }
  }

  private String estimate(double fraction) {
    if (Double.isNaN(fraction) || fraction < FRACTION_FOR_ESTIMATE) {
      return "";
    }
    double leftNanos = (clock.nanoTime() - startNanos) * (1 - fraction) / fraction;
    return "%d%%, about %s left; "
        .formatted((int) (100 * fraction), Durations.format(Duration.ofNanos((long) leftNanos)));
  }
}
