package cairn.nfs.rpc;

import cairn.api.fs.Credentials;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;

/**
 * Recent results of calls that must not be done twice (RFC 1813 section 4.5). Any event loop may
 * call it.
 *
 * <p>A retransmission usually comes on a new connection, so the port cannot identify it; and
 * clients behind one address choose their xids independently. So a call is a repeat only if its
 * address, xid, procedure, identity and every byte of its arguments are the same.
 */
public final class DuplicateCache {
  /** Longer than any legal arguments of the calls that are cached. */
  private static final int MAX_ARGUMENT_BYTES = 8 << 10;

  /** An entry's objects and its result. */
  private static final int ENTRY_BYTES = 640;

  private record Key(
      InetAddress client, int xid, int procedure, Identity identity, ByteBuffer arguments) {
    int weightBytes() {
      return ENTRY_BYTES + arguments.remaining();
    }
  }

  private final LinkedHashMap<Key, Entry> entries = new LinkedHashMap<>();
  private final long limitBytes;
  private final long lifeNanos;
  private final LongSupplier nanoTime;
  private long heldBytes;

  public DuplicateCache(long limitBytes, Duration life, LongSupplier nanoTime) {
    this.limitBytes = limitBytes;
    this.lifeNanos = life.toNanos();
    this.nanoTime = nanoTime;
  }

  /**
   * Takes over a call that repeats an earlier one, and gives it the same result when that is known.
   *
   * @return false if the call is new: the caller serves it, and its result is kept
   */
  public boolean answerRepeat(RpcCall call) {
    if (call.arguments().remainingBytes() > MAX_ARGUMENT_BYTES) {
      return false;
    }
    ByteBuffer arguments = ByteBuffer.wrap(call.arguments().peekRest());
    var fresh =
        new Entry(new Key(call.client(), call.xid(), call.procedure(), call.identity(), arguments));
    Entry entry = findOrAdd(fresh);
    if (entry == fresh) {
      call.rememberIn(entry);
      return false;
    }
    call.await(
        entry.result,
        result -> call.send(call.startResult().writeFixed(result)),
        _ -> call.disconnect("the first attempt at a repeated call has no result"));
    return true;
  }

  private synchronized Entry findOrAdd(Entry fresh) {
    while (!entries.isEmpty()) {
      Entry oldest = entries.firstEntry().getValue();
      if (heldBytes <= limitBytes && fresh.madeNanos - oldest.madeNanos < lifeNanos) {
        break;
      }
      remove(oldest);
    }
    Entry earlier = entries.putIfAbsent(fresh.key, fresh);
    if (earlier != null) {
      return earlier;
    }
    heldBytes += fresh.key.weightBytes();
    return fresh;
  }

  private synchronized void remove(Entry entry) {
    if (entries.remove(entry.key, entry)) {
      heldBytes -= entry.key.weightBytes();
    }
  }

  /** A call that is being served, or has been. */
  final class Entry {
    private final Key key;
    private final long madeNanos = nanoTime.getAsLong();
    private final CompletableFuture<byte[]> result = new CompletableFuture<>();

    private Entry(Key key) {
      this.key = key;
    }

    /** A digest of what makes a call a repeat, which is the same in every run. */
    long fingerprint() {
      Credentials user = key.identity().user();
      ByteBuffer numbers = ByteBuffer.allocate(4 * Integer.BYTES);
      numbers.putInt(key.xid()).putInt(key.procedure()).putInt(key.identity().machine());
      numbers.putInt(user == null ? Credentials.NOBODY : user.uid());
      return ByteBuffer.wrap(
              Digests.of(key.client().getAddress(), numbers.array(), key.arguments().array()))
          .getLong();
    }

    void complete(byte[] bytes) {
      result.complete(bytes);
    }

    /** A repeat that is waiting loses its connection, which makes its client send it again. */
    void abandon() {
      remove(this);
      result.cancel(false);
    }
  }
}
