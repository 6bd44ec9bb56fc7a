package cairn.iscsi.scsi;

import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** Loops whose bodies finish later. */
final class Steps {
  static final CompletableFuture<Boolean> DONE = CompletableFuture.completedFuture(false);

  private Steps() {}

  /** Runs steps one after the other, until one fails. */
  static CompletableFuture<?> inTurn(int count, IntFunction<CompletableFuture<?>> step) {
    CompletableFuture<?> all = DONE;
    for (int index = 0; index < count; index++) {
      int current = index;
      all = all.thenCompose(_ -> step.apply(current));
    }
    return all;
  }

  /** Repeats a step for as long as it gives true, without growing the stack. */
  static CompletableFuture<Boolean> repeat(Supplier<CompletableFuture<Boolean>> step) {
    CompletableFuture<Boolean> last = step.get();
    while (last.isDone() && !last.isCompletedExceptionally() && last.join()) {
      last = step.get();
    }
    return last.thenCompose(again -> again ? repeat(step) : DONE);
  }
}
