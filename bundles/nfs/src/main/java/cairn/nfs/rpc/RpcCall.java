package cairn.nfs.rpc;

import cairn.net.Exchange;
import java.net.InetAddress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One call, from its arguments to its reply. Only its event loop may use it. */
public final class RpcCall {
  private static final Logger LOG = LoggerFactory.getLogger(RpcCall.class);

  /** What precedes a result in its reply. */
  public static final int REPLY_HEADER_BYTES = ReplyHeader.BYTES;

  /** Room for most results. A longer one makes its buffer grow. */
  private static final int USUAL_RESULT_BYTES = 320;

  private final Exchange exchange;
  private final int xid;
  private final int version;
  private final int procedure;
  private final Identity identity;
  private final XdrReader arguments;
  private DuplicateCache.@Nullable Entry cacheEntry;

  RpcCall(
      Exchange exchange,
      int xid,
      int version,
      int procedure,
      Identity identity,
      XdrReader arguments) {
    this.exchange = exchange;
    this.xid = xid;
    this.version = version;
    this.procedure = procedure;
    this.identity = identity;
    this.arguments = arguments;
  }

  public int version() {
    return version;
  }

  public int procedure() {
    return procedure;
  }

  public Identity identity() {
    return identity;
  }

  public XdrReader arguments() {
    return arguments;
  }

  public InetAddress client() {
    return exchange.client().getAddress();
  }

  public InetAddress server() {
    return exchange.server().getAddress();
  }

  /** The same in a retransmission, even to the next run of the filer; 0 unless it is cached. */
  public long requestId() {
    return cacheEntry == null ? 0 : cacheEntry.fingerprint();
  }

  /** Its event loop. */
  public Executor loop() {
    return exchange;
  }

  /** Goes on once there is memory for a long result. All arguments must have been read. */
  public void reserve(int resultBytes, Runnable action) {
    if (arguments.remainingBytes() > 0) {
      throw new XdrException("bytes follow the arguments");
    }
    exchange.reserve(ReplyHeader.BYTES + resultBytes, () -> guard(action));
  }

  /** Goes on, on the event loop, when some work ends: at once if it already has. */
  public <T> void await(
      CompletableFuture<T> work, Consumer<T> onSuccess, Consumer<Throwable> onFailure) {
    if (work.isDone()) {
      proceed(work, onSuccess, onFailure);
    } else {
      work.whenComplete(
          (_, _) -> exchange.execute(() -> guard(() -> proceed(work, onSuccess, onFailure))));
    }
  }

  /** Starts the result, or starts it again. */
  public XdrWriter startResult() {
    return startResult(USUAL_RESULT_BYTES);
  }

  public XdrWriter startResult(int expectedBytes) {
    return ReplyHeader.accepted(exchange, xid, AcceptStatus.SUCCESS, expectedBytes);
  }

  /** Sends the result, and keeps it for a retransmission if the call is in the cache. */
  public void send(XdrWriter result) {
    if (cacheEntry != null) {
      cacheEntry.complete(result.toBytes());
      cacheEntry = null;
    }
    exchange.send();
  }

  /** Says that a retransmission must be served afresh. */
  public void forget() {
    if (cacheEntry != null) {
      cacheEntry.abandon();
      cacheEntry = null;
    }
  }

  public void refuse(AcceptStatus status) {
    forget();
    ReplyHeader.accepted(exchange, xid, status, 0);
    exchange.send();
  }

  /** Ends the call without a reply. */
  public void ignore() {
    forget();
    exchange.drop();
  }

  /** Ends the call after a failure that is no part of its protocol. */
  public void fail(Throwable failure) {
    if (failure instanceof XdrException) {
      refuse(AcceptStatus.GARBAGE_ARGS);
    } else {
      LOG.error("Procedure {} failed for {}", procedure, exchange.client(), failure);
      refuse(AcceptStatus.SYSTEM_ERR);
    }
  }

  int xid() {
    return xid;
  }

  void disconnect(String reason) {
    exchange.disconnect(reason);
  }

  void rememberIn(DuplicateCache.Entry entry) {
    cacheEntry = entry;
  }

  void refuseVersion(int lowest, int highest) {
    XdrWriter out = ReplyHeader.accepted(exchange, xid, AcceptStatus.PROG_MISMATCH, Long.BYTES);
    send(out.writeInt(lowest).writeInt(highest));
  }

  /** Runs a step of the call, which gets a reply even if the step throws. */
  void guard(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException failure) {
      fail(failure);
    }
  }

  private static <T> void proceed(
      CompletableFuture<T> done, Consumer<T> onSuccess, Consumer<Throwable> onFailure) {
    switch (done.state()) {
      case SUCCESS -> onSuccess.accept(done.resultNow());
      case FAILED -> onFailure.accept(done.exceptionNow());
      default -> onFailure.accept(new CompletionException("the work was cancelled", null));
    }
  }
}
