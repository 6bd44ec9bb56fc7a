package cairn.shell;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;

/** Tells a command to end, without interrupting its thread. Any thread may call it. */
public final class Cancellation {
  private final CountDownLatch cancelled = new CountDownLatch(1);

  public void cancel() {
    cancelled.countDown();
  }

  /** Waits, and returns false as soon as it is cancelled. */
  public boolean pause(Duration time) {
    try {
      return !cancelled.await(NANOSECONDS.convert(time), NANOSECONDS);
    } catch (InterruptedException e) {
      cancel();
      return false;
    }
  }
}
