package cairn.testkit.model;

import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.storage.StorageException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Taking or restoring a snapshot while a write is in flight. The two do not commute, so the filer
 * is asked afterwards which came first; if the power goes before that, any order will do.
 */
final class Race {
  /** What a restore returns, in the place of a new snapshot's id. */
  static final long LIVE = 0;

  /** What the action does to a model, given what it returned. */
  @FunctionalInterface
  interface Effect {
    void apply(Model model, long id);
  }

  private enum Step {
    WRITE,
    ACTION
  }

  private record Outcome(List<Step> order, long id) {}

  private final Handle file;
  private final long offsetBytes;
  private final byte[] data;

  private Race(Picker pick, Node file) {
    this.file = file.handle;
    offsetBytes = pick.dice.upTo(Math.min(file.sizeBytes, 100_000));
    data = pick.dice.bytes(16 + pick.dice.skewed(20_000));
  }

  /** The action alone on its volume, or sometimes with a write, where nothing can refuse either. */
  static Operation<?> perhaps(
      Picker pick,
      boolean succeeds,
      String description,
      Volume volume,
      Function<Filer, Long> action,
      Effect effect) {
    Node file = pick.node(node -> node.isRegular() && node.handle.volumeId() == volume.id());
    boolean possible =
        succeeds
            && file.isRegular()
            && file.handle.volumeId() == volume.id()
            && volume.quotas.isEmpty()
            && !pick.model.isGuarded(file)
            && pick.isRoomy();
    Operation<?> operation =
        possible && pick.dice.percent(50)
            ? new Race(pick, file).against(description, pick.dice.skewed(40) - 1, action, effect)
            : Operation.action(description, action)
                .changesByReply(
                    (model, id) -> effect.apply(model, id == null ? Frozen.UNKNOWN_ID : id));
    return operation.claims(Claim.volume(volume.id(), true));
  }

  private Operation<Outcome> against(
      String description, int delayTasks, Function<Filer, Long> action, Effect effect) {
    String write =
        " racing a write of " + data.length + " at " + offsetBytes + " in #" + file.inode();
    return Operation.action(description + write, filer -> run(filer, delayTasks, action))
        .tells(watch -> watch.written(file, offsetBytes, data.length))
        .changesByReply((model, outcome) -> apply(model, Objects.requireNonNull(outcome), effect))
        .ifInterrupted(
            List.of(
                new Outcome(List.of(Step.WRITE), Frozen.UNKNOWN_ID),
                new Outcome(List.of(Step.ACTION), Frozen.UNKNOWN_ID),
                new Outcome(List.of(Step.WRITE, Step.ACTION), Frozen.UNKNOWN_ID),
                new Outcome(List.of(Step.ACTION, Step.WRITE), Frozen.UNKNOWN_ID)));
  }

  private Outcome run(Filer filer, int delayTasks, Function<Filer, Long> action) {
    var request = new FileRequest.Write(file, offsetBytes, ByteBuffer.wrap(data), true);
    CompletableFuture<?> write =
        filer.afterTasks(delayTasks).thenCompose(_ -> filer.files().submit(Caller.SYSTEM, request));
    long id;
    try {
      id = action.apply(filer);
    } finally {
      filer.await(write.handle((_, _) -> true));
    }
    if (succeeded(filer, write)) {
      boolean shown =
          shows(filer, new Handle(file.volumeId(), id, file.inode(), file.generation()));
      boolean writeFirst = shown != (id == LIVE);
      return new Outcome(
          writeFirst ? List.of(Step.WRITE, Step.ACTION) : List.of(Step.ACTION, Step.WRITE), id);
    }
    Mismatch.require(id == LIVE, "a snapshot makes a live file stale");
    return new Outcome(List.of(Step.ACTION, Step.WRITE), id);
  }

  private boolean shows(Filer filer, Handle image) {
    byte[] found = new byte[data.length];
    var read = new FileRequest.Read(image, offsetBytes, ByteBuffer.wrap(found));
    return succeeded(filer, filer.files().submit(Caller.SYSTEM, read))
        && Arrays.equals(found, data);
  }

  /** False if the file is gone. Any other failure is one of the whole operation. */
  private static boolean succeeded(Filer filer, CompletableFuture<?> request) {
    Throwable failure = filer.await(request.handle((_, cause) -> Client.cause(cause)));
    if (failure == null || (failure instanceof FileException e && e.error() == FileError.STALE)) {
      return failure == null;
    }
    throw new StorageException("the racing request failed: " + failure.getMessage(), failure);
  }

  private void apply(Model model, Outcome outcome, Effect effect) {
    for (Step step : outcome.order()) {
      if (step == Step.ACTION) {
        effect.apply(model, outcome.id());
      } else if (model.nodes.containsKey(file)) {
        model.node(file).write(offsetBytes, data);
      }
    }
  }
}
