package cairn.fs.policy;

import cairn.api.node.Scheduler;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One call into foreign code, on a thread that can be interrupted or left behind. */
final class Question<T> {
  private final CompletableFuture<T> answer = new CompletableFuture<>();

  /** Null once it is over. The timer keeps nothing else, so it keeps no bundle's classes alive. */
  private final AtomicReference<@Nullable Question<T>> open = new AtomicReference<>(this);

  private @Nullable Thread thread;

  private Question() {}

  /** The answer fails with what the call threw, or with a {@link TimeoutException}. */
  static <T> CompletableFuture<T> ask(Scheduler scheduler, Duration patience, Supplier<T> call) {
    var question = new Question<T>();
    scheduler.execute(() -> question.run(scheduler, patience, call));
    return question.answer;
  }

  private void run(Scheduler scheduler, Duration patience, Supplier<T> call) {
    setThread(Thread.currentThread());
    scheduler.schedule(patience, timer(open));
    try {
      T value;
      try {
        value = call.get();
      } finally {
        open.set(null);
        setThread(null);
        // An interrupt, ours or the callee's own, must not reach this thread's next task.
        Thread.interrupted();
      }
      answer.complete(value);
    } catch (Throwable cause) {
      answer.completeExceptionally(cause);
    }
  }

  private static <T> Runnable timer(AtomicReference<@Nullable Question<T>> open) {
    return () -> {
      Question<T> late = open.getAndSet(null);
      if (late != null) {
        late.answer.completeExceptionally(new TimeoutException());
        late.interrupt();
      }
    };
  }

  private synchronized void setThread(@Nullable Thread value) {
    thread = value;
  }

  private synchronized void interrupt() {
    if (thread != null) {
      thread.interrupt();
    }
  }
}
