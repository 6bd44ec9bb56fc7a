package cairn.testkit.device;

import cairn.api.node.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * Runs tasks one at a time on the caller's thread, in an order that the seed chooses. The clock
 * moves only when told to, or when a wait has nothing left to run but timers. What a task throws
 * reaches the caller.
 */
public final class SimulatedScheduler implements Scheduler {
  private static final Instant ORIGIN = Instant.parse("2030-01-01T00:00:00Z");
  private static final Duration LONGEST_WAIT = Duration.ofHours(1);
  private static final int MOST_STEPS_IN_A_WAIT = 10_000_000;

  private record Timer(long dueNanos, long order, Runnable task) {}

  private final SplittableRandom random;
  private final List<Runnable> runnable = new ArrayList<>();
  private final PriorityQueue<Timer> timers =
      new PriorityQueue<>(
          Comparator.comparingLong(Timer::dueNanos).thenComparingLong(Timer::order));
  private long clockNanos;
  private long timersMade;

  public SimulatedScheduler(long seed) {
    this(seed, 0);
  }

  SimulatedScheduler(long seed, long clockNanos) {
    this.random = new SplittableRandom(seed);
    this.clockNanos = clockNanos;
  }

  @Override
  public void execute(Runnable task) {
    runnable.add(task);
  }

  @Override
  public void schedule(Duration delay, Runnable task) {
    if (delay.isPositive()) {
      timers.add(new Timer(clockNanos + delay.toNanos(), timersMade++, task));
    } else {
      execute(task);
    }
  }

  @Override
  public long nanoTime() {
    return clockNanos;
  }

  @Override
  public Instant now() {
    return ORIGIN.plusNanos(clockNanos);
  }

  /** Runs one of the runnable tasks, or returns false if there is none. The clock stands still. */
  public boolean step() {
    if (runnable.isEmpty()) {
      return false;
    }
    int chosen = random.nextInt(runnable.size());
    Runnable task = runnable.set(chosen, runnable.getLast());
    runnable.removeLast();
    task.run();
    return true;
  }

  /** Runs tasks until none is runnable. The clock stands still. */
  public void runUntilIdle() {
    for (int steps = 0; step(); steps++) {
      checkProgress(steps);
    }
  }

  /**
   * Runs tasks, and timers when nothing else is left, until the condition holds.
   *
   * @throws IllegalStateException if nothing is left to run, or a simulated hour goes by
   */
  public void runUntil(BooleanSupplier condition) {
    long limitNanos = clockNanos + LONGEST_WAIT.toNanos();
    for (int steps = 0; !condition.getAsBoolean(); steps++) {
      checkProgress(steps);
      if (!step() && !wakeNextTimers(limitNanos)) {
        throw new IllegalStateException("stuck: no task or timer can make the condition true");
      }
    }
  }

  /** Runs until the future is done, and joins it. */
  public <T> T await(CompletableFuture<T> future) {
    runUntil(future::isDone);
    return future.join();
  }

  /** Moves the clock on, running every task and every timer that falls due on the way. */
  public void advance(Duration time) {
    long limitNanos = clockNanos + time.toNanos();
    do {
      runUntilIdle();
    } while (wakeNextTimers(limitNanos));
    clockNanos = Math.max(clockNanos, limitNanos);
  }

  private boolean wakeNextTimers(long limitNanos) {
    if (timers.isEmpty() || timers.element().dueNanos() > limitNanos) {
      return false;
    }
    clockNanos = Math.max(clockNanos, timers.element().dueNanos());
    while (!timers.isEmpty() && timers.element().dueNanos() <= clockNanos) {
      runnable.add(timers.remove().task());
    }
    return true;
  }

  private static void checkProgress(int steps) {
    if (steps > MOST_STEPS_IN_A_WAIT) {
      throw new IllegalStateException("livelock: tasks keep starting other tasks");
    }
  }
}
