package cairn.nfs.v4.op;

import cairn.api.fs.FileService;
import cairn.api.fs.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Work on a range that is too long for one request to the file service. */
final class Pieces {
  /** So many requests share a flush. */
  private static final int AT_ONCE = 16;

  /** Starts the work on one piece. */
  interface Work {
    CompletableFuture<Reply.Written> start(long withinBytes, int lengthBytes);
  }

  private Pieces() {}

  /** Goes on with the reply for the last piece, once all have succeeded. The range is not empty. */
  static void each(Compound compound, long lengthBytes, Work work, Consumer<Reply.Written> next) {
    from(compound, 0, lengthBytes, work, next);
  }

  private static void from(
      Compound compound,
      long doneBytes,
      long lengthBytes,
      Work work,
      Consumer<Reply.Written> next) {
    long endBytes =
        Math.min(lengthBytes, doneBytes + (long) AT_ONCE * FileService.MAX_TRANSFER_BYTES);
    List<CompletableFuture<Reply.Written>> started = new ArrayList<>();
    for (long at = doneBytes; at < endBytes; at += FileService.MAX_TRANSFER_BYTES) {
      started.add(work.start(at, (int) Math.min(endBytes - at, FileService.MAX_TRANSFER_BYTES)));
    }
    // Never in this stack frame, however long the range.
    compound.await(
        CompletableFuture.allOf(started.toArray(CompletableFuture<?>[]::new))
            .thenRunAsync(() -> {}, compound.rpc.loop()),
        _ -> {
          if (endBytes == lengthBytes) {
            next.accept(started.getLast().join());
          } else {
            compound.requireSession();
            from(compound, endBytes, lengthBytes, work, next);
          }
        });
  }
}
