package cairn.appliance;

import java.time.Duration;
import java.time.Instant;

/** Waits for something that happens in the background. */
public final class Eventually {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  /** Assertions that may not hold yet. */
  public interface Check {
    void run() throws Exception;
  }

  private Eventually() {}

  /** Repeats the check until it passes, and gives up with its last failure. */
  public static void eventually(Check check) throws Exception {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (true) {
      try {
        check.run();
        return;
      } catch (AssertionError e) {
        if (Instant.now().isAfter(deadline)) {
          throw e;
        }
        Thread.sleep(100);
      }
    }
  }
}
