package cairn.raid.array;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Counts the work in progress, so that closing can wait for it. */
final class Gate {
  private int inside;
  private boolean closed;

  synchronized boolean enter() {
    if (!closed) {
      inside++;
    }
    return !closed;
  }

  synchronized void leave() {
    if (--inside == 0) {
      notifyAll();
    }
  }

  /** Lets nothing more in. Returns false if something is still inside when patience runs out. */
  synchronized boolean close(Duration patience) {
    closed = true;
    long limitNanos = System.nanoTime() + patience.toNanos();
    try {
      while (inside > 0 && limitNanos - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, limitNanos - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return inside == 0;
  }
}
