package cairn.smb.open;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Reply;
import cairn.api.lock.LockService;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;

/** One caller's requests to the file system. Their futures complete on an event loop. */
public record FileClient(FileService service, Caller caller, Executor loop) {
  /** After so many steps in a row, the loop's other clients have a turn. */
  private static final int STEPS_PER_TURN = 16;

  public <R> CompletableFuture<R> ask(FileRequest<R> request) {
    return onLoop(service.submit(caller, request));
  }

  /** Empty if the file system has no such name. */
  public <R> CompletableFuture<Optional<R>> find(FileRequest<R> request) {
    return Futures.unless(ask(request), FileError.NOT_FOUND);
  }

  public CompletableFuture<Attributes> attributes(Handle file) {
    return ask(new FileRequest.GetAttributes(file));
  }

  public CompletableFuture<Reply.Change> set(Handle file, NewAttributes values) {
    return ask(new FileRequest.SetAttributes(file, values, null));
  }

  /** The same user with no grant, whose looking at a file breaks no lease. */
  public FileClient onlooker() {
    return new FileClient(
        service, new Caller(caller.credentials(), 0, LockService.NO_OPEN_YET), loop);
  }

  /** The same open, with another grant. */
  public FileClient granted(int mask) {
    return new FileClient(service, new Caller(caller.credentials(), 0, caller.owner(), mask), loop);
  }

  public <T> CompletableFuture<T> onLoop(CompletableFuture<T> future) {
    return future.isDone() ? future : future.whenCompleteAsync((_, _) -> {}, loop);
  }

  /** Takes a step again and again, for as long as it answers true. */
  public CompletableFuture<Void> repeat(Supplier<CompletableFuture<Boolean>> step) {
    var end = new CompletableFuture<Void>();
    repeat(step, end, 1);
    return end;
  }

  /** Takes a step for each item, one after the other. */
  public <T> CompletableFuture<Void> each(List<T> items, Function<T, CompletableFuture<?>> step) {
    Iterator<T> rest = items.iterator();
    return items.isEmpty()
        ? Futures.done()
        : repeat(() -> step.apply(rest.next()).thenApply(_ -> rest.hasNext()));
  }

  private void repeat(
      Supplier<CompletableFuture<Boolean>> step, CompletableFuture<Void> end, int inRow) {
    Futures.attempt(step)
        .whenComplete(
            (again, failure) -> {
              if (failure != null) {
                end.completeExceptionally(failure);
              } else if (!again) {
                end.complete(null);
              } else if (inRow < STEPS_PER_TURN) {
                repeat(step, end, inRow + 1);
              } else {
                loop.execute(() -> repeat(step, end, 1));
              }
            });
  }
}
