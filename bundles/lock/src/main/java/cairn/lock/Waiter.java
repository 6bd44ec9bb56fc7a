package cairn.lock;

import cairn.api.lock.LockException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A request that could not be decided at once, and the future of its answer. */
final class Waiter<T> extends CompletableFuture<T> {
  /** One try, under the volume's monitor. A refusal is a {@link LockException}. */
  interface Attempt<T> {
    /** Returns the answer as a completed future, or null if the request must wait. */
    @Nullable CompletableFuture<T> run(boolean first);
  }

  private final FileLocks file;
  private final String client;
  private final Attempt<T> attempt;

  private Waiter(FileLocks file, String client, Attempt<T> attempt) {
    this.file = file;
    this.client = client;
    this.attempt = attempt;
  }

  /** Tries a request, and queues it on its file if it must wait. */
  static <T> CompletableFuture<T> start(FileLocks file, String client, Attempt<T> attempt) {
    CompletableFuture<T> answer = attempt.run(true);
    if (answer != null) {
      return answer;
    }
    file.volume.limits.take(client, Limits.Item.WAITER, 1);
    var waiter = new Waiter<>(file, client, attempt);
    file.waiters.add(waiter);
    return waiter;
  }

  void retry() {
    try {
      CompletableFuture<T> answer = attempt.run(false);
      if (answer == null) {
        return;
      }
      file.volume.afterwards(() -> complete(answer.join()));
    } catch (LockException refusal) {
      file.volume.afterwards(() -> completeExceptionally(refusal));
    }
    var _ = leave();
  }

  /** Fails if the request has been decided, so that nothing is granted to nobody. */
  @Override
  public boolean cancel(boolean interrupt) {
    boolean withdrawn =
        file.volume.locked(
            () -> {
              boolean waiting = leave();
              file.dropIfIdle();
              return waiting;
            });
    return withdrawn ? super.cancel(interrupt) : isCancelled();
  }

  private boolean leave() {
    boolean waiting = file.waiters.remove(this);
    if (waiting) {
      file.volume.limits.adjust(client, Limits.Item.WAITER, -1);
    }
    return waiting;
  }
}
