package cairn.net.transport;

import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The memory that one connection holds. Only its event loop may call it. */
final class Account {
  private final Limits limits;
  private final SharedMemory shared;
  private final Executor loop;

  private long heldBytes;
  private long borrowedBytes;
  private boolean queuedToBorrow;
  private int wantedBytes;
  private @Nullable Runnable waiter;
  private @Nullable Runnable whenEmpty;

  Account(Limits limits, SharedMemory shared, Executor loop) {
    this.limits = limits;
    this.shared = shared;
    this.loop = loop;
  }

  boolean tryTake(int bytes) {
    if (heldBytes + bytes > limits.connectionBytes()) {
      return false;
    }
    long shortBytes = shortfallBytes(bytes);
    if (shortBytes > 0) {
      if (!shared.tryBorrow(shortBytes)) {
        return false;
      }
      borrowedBytes += shortBytes;
    }
    heldBytes += bytes;
    return true;
  }

  /** Takes memory once it can be had, and then runs the action, in a task of its own. */
  void takeLater(int bytes, Runnable action) {
    if (waiter != null) {
      throw new IllegalStateException("a connection waits for one thing at a time");
    }
    wantedBytes = bytes;
    waiter = action;
    loop.execute(this::retry);
  }

  void release(int bytes) {
    heldBytes -= bytes;
    settle();
    if (waiter != null) {
      loop.execute(this::retry);
    }
  }

  /** Forgets the waiter, and runs the action once everything has been released. */
  void close(Runnable action) {
    waiter = null;
    whenEmpty = action;
    settle();
  }

  private long shortfallBytes(int moreBytes) {
    return heldBytes + moreBytes - limits.allowanceBytes() - borrowedBytes;
  }

  private void retry() {
    Runnable action = waiter;
    if (action == null) {
      return;
    }
    if (tryTake(wantedBytes)) {
      waiter = null;
      action.run();
    } else if (!queuedToBorrow && heldBytes + wantedBytes <= limits.connectionBytes()) {
      queuedToBorrow = true;
      long bytes = shortfallBytes(wantedBytes);
      shared.borrowLater(bytes, () -> loop.execute(() -> borrowed(bytes)));
    }
  }

  private void borrowed(long bytes) {
    queuedToBorrow = false;
    borrowedBytes += bytes;
    retry();
    settle();
  }

  private void settle() {
    long spareBytes = Math.min(borrowedBytes, -shortfallBytes(0));
    if (spareBytes > 0) {
      borrowedBytes -= spareBytes;
      shared.giveBack(spareBytes);
    }
    Runnable action = whenEmpty;
    if (action != null && heldBytes == 0 && !queuedToBorrow) {
      whenEmpty = null;
      action.run();
    }
  }
}
