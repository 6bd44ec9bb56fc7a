package cairn.testkit.simulator;

import cairn.api.node.Scheduler;
import cairn.testkit.model.Mismatch;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks on real threads, so that they race with each other and with the client. A seed then
 * decides the machine and the kind of work, but does not replay. Any thread may call it.
 */
final class ThreadedEngine implements Engine, Scheduler {
  /** Its clock is this much faster than the real one, so that timers fall due within a life. */
  private static final int SPEED = 2000;

  private static final long POLL_NANOS = 20_000;
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final ThreadFactory DAEMONS = Thread.ofPlatform().daemon().factory();
  private static final ExecutorService THREADS = Executors.newCachedThreadPool(DAEMONS);
  private static final ScheduledExecutorService TIMERS =
      Executors.newSingleThreadScheduledExecutor(DAEMONS);

  private final BooleanSupplier powered;
  private volatile Instant origin;
  private final long originNanos = System.nanoTime();
  private final AtomicInteger unfinished = new AtomicInteger();
  private volatile boolean stopped;
  private volatile @Nullable Throwable failure;

  ThreadedEngine(Instant origin, BooleanSupplier powered) {
    this.origin = origin;
    this.powered = powered;
  }

  @Override
  public Scheduler scheduler() {
    return this;
  }

  @Override
  public void execute(Runnable task) {
    unfinished.incrementAndGet();
    THREADS.execute(() -> run(task));
  }

  private void run(Runnable task) {
    try {
      if (ThreadLocalRandom.current().nextInt(8) == 0) {
        LockSupport.parkNanos(POLL_NANOS);
      }
      if (!stopped) {
        task.run();
      }
    } catch (RuntimeException | Error e) {
      if (powered.getAsBoolean()) {
        failure = e;
      }
    } finally {
      unfinished.decrementAndGet();
    }
  }

  @Override
  public void schedule(Duration delay, Runnable task) {
    TIMERS.schedule(
        () -> execute(task), Math.ceilDiv(delay.toNanos(), SPEED), TimeUnit.NANOSECONDS);
  }

  @Override
  public long nanoTime() {
    return (System.nanoTime() - originNanos) * SPEED;
  }

  @Override
  public Instant now() {
    return origin.plusNanos(nanoTime());
  }

  @Override
  public void step(int tasks) {
    for (int left = tasks; left > 0 && unfinished.get() > 0; left--) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    throwFailure();
  }

  @Override
  public void runUntil(BooleanSupplier condition) {
    long startNanos = System.nanoTime();
    while (!condition.getAsBoolean()) {
      throwFailure();
      Mismatch.require(System.nanoTime() - startNanos < PATIENCE.toNanos(), "a wait does not end");
      LockSupport.parkNanos(POLL_NANOS);
    }
  }

  @Override
  public void skip(Duration time) {
    origin = origin.plus(time);
  }

  @Override
  public void stop() {
    stopped = true;
    runUntil(() -> unfinished.get() == 0);
    throwFailure();
  }

  private void throwFailure() {
    Throwable cause = failure;
    if (cause != null) {
      throw new Mismatch("a task threw " + cause, cause);
    }
  }
}
