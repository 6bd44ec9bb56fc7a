package cairn.smb.open;

import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;

/** Loops and error handling for commands that never block. */
public final class Futures {
  private Futures() {}

  public static CompletableFuture<Void> done() {
    return CompletableFuture.completedFuture(null);
  }

  /** Like a call of the step, with what it throws in the future. */
  public static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> step) {
    return done().thenCompose(_ -> step.get());
  }

  /** Why a future failed. */
  public static Throwable cause(Throwable failure) {
    Throwable inner = failure.getCause();
    return failure instanceof CompletionException && inner != null ? inner : failure;
  }

  /** A future that is empty where the given one is refused for one of some reasons. */
  public static <T> CompletableFuture<Optional<T>> unless(
      CompletableFuture<T> future, FileError... errors) {
    return future
        .thenApply(Optional::of)
        .exceptionallyCompose(
            failure ->
                cause(failure) instanceof FileException refusal
                        && List.of(errors).contains(refusal.error())
                    ? CompletableFuture.completedFuture(Optional.empty())
                    : CompletableFuture.failedFuture(failure));
  }

  /** Runs a last step whatever came of a future, and then ends as that did. */
  public static <T> CompletableFuture<T> andFinally(
      CompletableFuture<T> future, Supplier<CompletableFuture<?>> last) {
    return future.handle((_, _) -> last.get()).thenCompose(step -> step).thenCompose(_ -> future);
  }
}
