package cairn.nfs.nlm;

import cairn.api.fs.Credentials;
import cairn.api.lock.ByteRange;
import cairn.api.lock.HeldRange;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenRequest;
import cairn.nfs.rpc.XdrReader;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Locks ranges, and calls back the clients that had to wait. Any thread may call it. */
final class RangeLocks {
  private static final Callbacks.Target GRANTED =
      new Callbacks.Target(NlmProgram.NUMBER, NlmProgram.VERSION, 5);

  private static final int MAX_BLOCKED = 16_384;

  private record Wish(Owners.Key owner, ByteRange range) {}

  /** The requests that were answered with BLOCKED, until their clients know the outcome. */
  private final Map<Wish, CompletableFuture<Void>> blocked = new ConcurrentHashMap<>();

  private final LockService locks;
  private final Owners owners;
  private final Callbacks callbacks;

  RangeLocks(LockService locks, Owners owners, Callbacks callbacks) {
    this.locks = locks;
    this.owners = owners;
    this.callbacks = callbacks;
  }

  CompletableFuture<List<HeldRange>> test(Claim claim, Credentials user, boolean exclusive) {
    return with(
        Owners.Key.ofRanges(claim), user, 0, open -> locks.test(open, claim.range(exclusive)));
  }

  /** A client that waits asks again from time to time, in case a callback has been lost. */
  CompletableFuture<NlmStatus> lock(
      Claim claim, Credentials user, boolean exclusive, boolean block, int state) {
    var wish = new Wish(Owners.Key.ofRanges(claim), claim.range(exclusive));
    CompletableFuture<Void> earlier = blocked.get(wish);
    if (earlier != null && !earlier.isDone()) {
      return CompletableFuture.completedFuture(block ? NlmStatus.BLOCKED : NlmStatus.DENIED);
    }
    if (earlier != null) {
      blocked.remove(wish, earlier);
    } else if (block && blocked.size() >= MAX_BLOCKED) {
      // Grants that no client has confirmed make way for the next request.
      blocked.values().removeIf(CompletableFuture::isDone);
      throw NlmStatus.DENIED_NOLOCKS.refusal();
    }
    var answer = new CompletableFuture<NlmStatus>();
    var _ =
        with(wish.owner, user, state, open -> start(claim, wish, open, block, answer))
            .whenComplete(
                (_, failure) ->
                    answer.complete(failure == null ? NlmStatus.GRANTED : statusOf(failure)));
    return answer;
  }

  /** A lock that was granted after all, unknown to the client, is given back. */
  CompletableFuture<Void> cancel(Claim claim, boolean exclusive) {
    var wish = new Wish(Owners.Key.ofRanges(claim), claim.range(exclusive));
    CompletableFuture<Void> turn = blocked.remove(wish);
    return turn == null || turn.cancel(false)
        ? CompletableFuture.completedFuture(null)
        : turn.thenCompose(_ -> owners.unlock(wish.owner, wish.range));
  }

  /** An unlock shows that the client knew of the grant. */
  CompletableFuture<Void> unlock(Claim claim) {
    var key = Owners.Key.ofRanges(claim);
    for (boolean exclusive : List.of(true, false)) {
      blocked.computeIfPresent(
          new Wish(key, claim.range(exclusive)), (_, turn) -> turn.isDone() ? null : turn);
    }
    return owners.unlock(key, claim.range(false));
  }

  /** Forgets the grants that an owner has not confirmed. */
  void forget(Set<Owners.Key> gone) {
    blocked.keySet().removeIf(wish -> gone.contains(wish.owner));
  }

  private static NlmStatus statusOf(Throwable failure) {
    return failure.getCause() instanceof CancellationException
        ? NlmStatus.DENIED
        : NlmStatus.of(failure);
  }

  private CompletableFuture<Void> start(
      Claim claim, Wish wish, OpenId open, boolean block, CompletableFuture<NlmStatus> answer) {
    CompletableFuture<Void> turn = locks.lock(open, List.of(wish.range), block);
    if (!block || turn.isDone()) {
      return turn;
    }
    boolean first = blocked.putIfAbsent(wish, turn) == null;
    answer.complete(NlmStatus.BLOCKED);
    if (!first) {
      turn.cancel(false);
      return turn;
    }
    return turn.whenComplete(
        (_, failure) -> {
          if (failure == null) {
            announce(claim, wish, turn);
          } else {
            blocked.remove(wish, turn);
          }
        });
  }

  /**
   * A client that cannot be reached keeps the lock, and finds that out when it asks again. One that
   * declines loses it, unless that is because it has asked again and has it already. A client that
   * has accepted declines a repetition of the call, so that answer counts as none.
   */
  private void announce(Claim claim, Wish wish, CompletableFuture<Void> turn) {
    var _ =
        callbacks
            .callForFirstResult(
                claim.route(),
                GRANTED,
                out ->
                    claim.writeTo(
                        out.writeOpaque(new byte[4]).writeBoolean(wish.range.exclusive())))
            .thenAccept(
                reply -> {
                  boolean declined = reply.isPresent() && declines(reply.get());
                  if (reply.isPresent() && blocked.remove(wish, turn) && declined) {
                    var _ = owners.unlock(wish.owner, wish.range);
                  }
                });
  }

  private static boolean declines(XdrReader result) {
    result.readOpaque(Claim.MAX_OBJECT_BYTES);
    return result.readInt() == NlmStatus.DENIED.code();
  }

  private <T> CompletableFuture<T> with(
      Owners.Key key, Credentials user, int state, Function<OpenId, CompletableFuture<T>> work) {
    return owners.with(
        key, OpenRequest.bystander(key.file(), Owners.holder(key, user)), state, work);
  }
}
