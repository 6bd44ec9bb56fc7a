package cairn.mirror.engine;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * Runs work beside a transfer's own thread. A simulation runs each task at once, on the caller's
 * thread, so a task must never wait for its caller or for a later task.
 */
public interface Workers extends Executor {
  /** Starts a task. Callers bound the number that they have outstanding. */
  default <T> CompletableFuture<T> start(Supplier<T> task) {
    return CompletableFuture.supplyAsync(task, this);
  }

  /** Waits for a task or a file request, and throws what that threw. */
  default <T> T await(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException e) {
      switch (e.getCause()) {
        case RuntimeException cause -> throw cause;
        case Error cause -> throw cause;
        case null, default -> throw e;
      }
    }
  }
}
