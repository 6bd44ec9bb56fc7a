package cairn.fs.aggregate;

import java.util.concurrent.CompletableFuture;

/** How an administrative call waits for background work. A simulation runs the work meanwhile. */
public interface Waiter {
  Waiter BLOCKING = CompletableFuture::join;

  /** Behaves as {@link CompletableFuture#join} does. */
  <T> T await(CompletableFuture<T> future);
}
