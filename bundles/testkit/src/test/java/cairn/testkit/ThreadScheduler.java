package cairn.testkit;

import cairn.api.node.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Real threads and real time. */
public final class ThreadScheduler implements Scheduler, AutoCloseable {
  private final ExecutorService threads = Executors.newCachedThreadPool();

  private final AtomicInteger rests = new AtomicInteger();

  /** How many tasks have asked for a delay. */
  public int rests() {
    return rests.get();
  }

  @Override
  public void execute(Runnable task) {
    threads.execute(task);
  }

  @Override
  public void schedule(Duration delay, Runnable task) {
    rests.incrementAndGet();
    CompletableFuture.delayedExecutor(delay.toNanos(), TimeUnit.NANOSECONDS, threads).execute(task);
  }

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public Instant now() {
    return Instant.now();
  }

  @Override
  public void close() {
    threads.close();
  }
}
