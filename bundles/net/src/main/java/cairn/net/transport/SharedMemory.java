package cairn.net.transport;

import java.util.ArrayDeque;
import java.util.Queue;

/** Bytes that connections borrow, in order of asking. Any thread may call it. */
final class SharedMemory {
  private record Waiter(long bytes, Runnable granted) {}

  /** At most one for each connection. */
  private final Queue<Waiter> waiters = new ArrayDeque<>();

  private final long totalBytes;
  private long lentBytes;

  SharedMemory(long totalBytes) {
    this.totalBytes = totalBytes;
  }

  synchronized boolean tryBorrow(long bytes) {
    if (!waiters.isEmpty() || lentBytes + bytes > totalBytes) {
      return false;
    }
    lentBytes += bytes;
    return true;
  }

  /** Borrows when its turn comes. The callback runs under the lock, so it only passes word on. */
  synchronized void borrowLater(long bytes, Runnable granted) {
    waiters.add(new Waiter(bytes, granted));
    serveWaiters();
  }

  synchronized void giveBack(long bytes) {
    lentBytes -= bytes;
    serveWaiters();
  }

  synchronized long lentBytes() {
    return lentBytes;
  }

  private void serveWaiters() {
    while (!waiters.isEmpty() && lentBytes + waiters.element().bytes() <= totalBytes) {
      Waiter first = waiters.remove();
      lentBytes += first.bytes();
      first.granted().run();
    }
  }
}
