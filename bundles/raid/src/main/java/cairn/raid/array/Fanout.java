package cairn.raid.array;

import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/**
 * Works on several disks at once. The caller takes part, and waits only for work that another
 * thread has begun, so it needs no help from the executor to finish.
 */
public final class Fanout {
  private Fanout() {}

  public static <T> void each(Executor executor, List<T> items, Consumer<T> work) {
    if (items.size() <= 1) {
      items.forEach(work);
      return;
    }
    AtomicInteger next = new AtomicInteger();
    Semaphore finished = new Semaphore(0);
    AtomicReference<Throwable> bug = new AtomicReference<>();
    Runnable worker =
        () -> {
          for (int at = next.getAndIncrement(); at < items.size(); at = next.getAndIncrement()) {
            try {
              work.accept(items.get(at));
            } catch (RuntimeException | Error e) {
              bug.compareAndSet(null, e);
            } finally {
              finished.release();
            }
          }
        };
    int helpers = 1;
    while (helpers < items.size() && offer(executor, worker)) {
      helpers++;
    }
    worker.run();
    finished.acquireUninterruptibly(items.size());
    switch (bug.get()) {
      case RuntimeException e -> throw e;
      case Error e -> throw e;
      case null, default -> {}
    }
  }

  /** Returns false if the executor has shut down. */
  static boolean offer(Executor executor, Runnable task) {
    try {
      executor.execute(task);
      return true;
    } catch (RejectedExecutionException e) {
      return false;
    }
  }
}
