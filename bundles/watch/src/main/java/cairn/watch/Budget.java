package cairn.watch;

import java.util.concurrent.atomic.AtomicLong;

/** The memory that the kept events of all watches may take. Any thread may call it. */
final class Budget {
  private final AtomicLong leftBytes = new AtomicLong(64 << 20);

  boolean take(long bytes) {
    return leftBytes.getAndUpdate(left -> left < bytes ? left : left - bytes) >= bytes;
  }

  void give(long bytes) {
    leftBytes.addAndGet(bytes);
  }
}
