package cairn.node;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import cairn.api.node.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** Real time and real threads. The timer only hands tasks on, so a slow one delays no other. */
@Component(immediate = true)
public final class ThreadScheduler implements Scheduler {
  private static final int MAX_WORKERS = 1024;

  private final ElasticPool pool = new ElasticPool(MAX_WORKERS, Duration.ofMinutes(1));
  private final ScheduledExecutorService timer =
      new ScheduledThreadPoolExecutor(
          1,
          Thread.ofPlatform().daemon().name("cairn-timer").factory(),
          new ThreadPoolExecutor.DiscardPolicy());

  @Override
  public void execute(Runnable task) {
    pool.execute(task);
  }

  @Override
  public void schedule(Duration delay, Runnable task) {
    timer.schedule(() -> pool.execute(task), NANOSECONDS.convert(delay), NANOSECONDS);
  }

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public Instant now() {
    return Instant.now();
  }

  @Deactivate
  void stop() {
    timer.shutdownNow();
    pool.close();
  }
}
