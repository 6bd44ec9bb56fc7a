package cairn.smb.session;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Waiting for several things. */
final class Futures {
  private Futures() {}

  /** Starts work on each of a collection, which the work may change, and completes after all. */
  static <T> CompletableFuture<?> all(Collection<T> items, Function<T, CompletableFuture<?>> work) {
    List<CompletableFuture<?>> started = new ArrayList<>();
    List.copyOf(items).forEach(item -> started.add(work.apply(item)));
    return CompletableFuture.allOf(started.toArray(new CompletableFuture<?>[0]));
  }
}
