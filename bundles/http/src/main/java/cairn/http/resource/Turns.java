package cairn.http.resource;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Lets the requests that check something and then change it take turns. */
public final class Turns {
  private final Map<Object, CompletableFuture<Void>> last = new ConcurrentHashMap<>();

  /** Runs some work once all earlier work with an equal key has ended. */
  public <T> T take(Object key, Supplier<T> work) {
    var mine = new CompletableFuture<Void>();
    CompletableFuture<Void> earlier = last.put(key, mine);
    try {
      if (earlier != null) {
        earlier.join();
      }
      return work.get();
    } finally {
      last.remove(key, mine);
      mine.complete(null);
    }
  }
}
