package cairn.smb.create;

import cairn.api.fs.Reply;
import cairn.smb.open.FileClient;
import cairn.smb.open.Futures;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * The files that a CREATE is making and has not opened yet. Making one waits for the log, and no
 * other CREATE may open it first and shut its maker out. Any thread may call it.
 */
final class Births {
  private final Map<Reply.Step, CompletableFuture<Void>> underWay = new ConcurrentHashMap<>();

  /** What completes when no file is being made under a name. */
  CompletableFuture<Void> over(Reply.Step name) {
    return underWay.getOrDefault(name, Futures.done());
  }

  /** Makes and opens a file. If another request is at it, it waits, and finds the name taken. */
  <T> CompletableFuture<T> during(
      FileClient client, Reply.Step name, Supplier<CompletableFuture<T>> work) {
    var end = new CompletableFuture<Void>();
    CompletableFuture<Void> other = underWay.putIfAbsent(name, end);
    if (other != null) {
      return client.onLoop(other).thenCompose(_ -> during(client, name, work));
    }
    return Futures.attempt(work)
        .whenComplete(
            (_, _) -> {
              underWay.remove(name);
              end.complete(null);
            });
  }
}
