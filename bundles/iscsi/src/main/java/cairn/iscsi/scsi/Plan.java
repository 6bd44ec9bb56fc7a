package cairn.iscsi.scsi;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A decoded command.
 *
 * @param dataOutBytes what its CDB says that the initiator will send
 * @param dataInBytes the most that it returns
 * @param scratchBytes working memory
 */
record Plan(int dataOutBytes, int dataInBytes, int scratchBytes, Step step) {
  /** More than any parameter data: 4,096 LUNs, or every registration with its TransportID. */
  private static final int MAX_REPLY_BYTES = 40 << 10;

  /** The work. */
  @FunctionalInterface
  interface Step {
    /**
     * Gives the number of bytes to return.
     *
     * @param data what was sent, which may be less than was planned; or room for what is returned
     */
    CompletableFuture<Integer> run(ByteBuffer data, ByteBuffer scratch);
  }

  /** Work on what was sent, which returns nothing. */
  @FunctionalInterface
  interface Work {
    CompletableFuture<?> run(ByteBuffer data, ByteBuffer scratch);
  }

  static Plan nothing() {
    return now(() -> {});
  }

  static Plan now(Runnable action) {
    return taking(0, _ -> action.run());
  }

  static Plan awaiting(Supplier<CompletableFuture<?>> work) {
    return working(0, 0, (_, _) -> work.get());
  }

  static Plan taking(int dataOutBytes, Consumer<ByteBuffer> action) {
    return working(
        dataOutBytes,
        0,
        (data, _) -> {
          action.accept(data);
          return Steps.DONE;
        });
  }

  static Plan working(int dataOutBytes, int scratchBytes, Work work) {
    return new Plan(
        dataOutBytes,
        0,
        scratchBytes,
        (data, scratch) -> work.run(data, scratch).thenApply(_ -> 0));
  }

  /** Returns parameter data, from its start to its limit, cut to the allocation length. */
  static Plan reply(long allocationBytes, Supplier<ByteBuffer> reply) {
    return replyLater(allocationBytes, _ -> CompletableFuture.completedFuture(reply.get()));
  }

  /** Like {@link #reply}. The function is told how much of its reply there is room for. */
  static Plan replyLater(
      long allocationBytes, Function<Integer, CompletableFuture<ByteBuffer>> reply) {
    int roomBytes = (int) Math.min(allocationBytes, MAX_REPLY_BYTES);
    return new Plan(
        0,
        roomBytes,
        0,
        (into, _) ->
            reply
                .apply(roomBytes)
                .thenApply(
                    whole -> {
                      int bytes = Math.min(roomBytes, whole.limit());
                      into.put(0, whole, 0, bytes);
                      return bytes;
                    }));
  }
}
