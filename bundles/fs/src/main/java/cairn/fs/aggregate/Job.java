package cairn.fs.aggregate;

import cairn.api.fs.Caller;
import cairn.fs.operation.Context;
import cairn.fs.operation.Operations;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An operation to run on a volume.
 *
 * @param observer hears how a run that succeeded has gone
 */
record Job<R>(
    MountedVolume volume,
    Caller caller,
    Operations.Kind kind,
    Function<Context, R> operation,
    @Nullable Observer<R> observer) {

  interface Observer<R> {
    /**
     * Called with no lock held.
     *
     * @param cold whether data has yet to come from disk
     * @return null, or something to wait for that will bring that data
     */
    @Nullable CompletableFuture<?> ran(R result, boolean cold);
  }

  /** A job of the filer's own that changes nothing. */
  static <R> Job<R> reading(MountedVolume volume, Function<Context, R> operation) {
    return new Job<>(volume, Caller.SYSTEM, Operations.Kind.READS, operation, null);
  }
}
