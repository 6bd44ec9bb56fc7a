package cairn.fs.aggregate;

import java.util.ArrayDeque;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Runs an aggregate's waiting requests, so many at a time. The queue holds at most one task for
 * each request in flight, and {@link RequestRunner} limits those. A task must not throw.
 */
final class Workers implements Executor {
  private static final int MAX_RUNNING = 32;

  private final Executor threads;
  private final ArrayDeque<Runnable> queue = new ArrayDeque<>();
  private int running;

  Workers(Executor threads) {
    this.threads = threads;
  }

  @Override
  public void execute(Runnable task) {
    synchronized (this) {
      if (running == MAX_RUNNING) {
        queue.addLast(task);
        return;
      }
      running++;
    }
    threads.execute(
        () -> {
          for (Runnable next = task; next != null; next = next()) {
            next.run();
          }
        });
  }

  private synchronized @Nullable Runnable next() {
    running -= queue.isEmpty() ? 1 : 0;
    return queue.pollFirst();
  }
}
