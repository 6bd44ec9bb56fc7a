package cairn.mirror.state;

import java.time.Duration;

/**
 * When and how fast a mirror is updated. In each, 0 means that none is set.
 *
 * @param lagSeconds the lag that raises an alert
 */
public record Policy(long intervalSeconds, long lagSeconds, long kibPerSecond) {
  public static final Policy NONE = new Policy(0, 0, 0);

  private static final int MISSED_UPDATES = 3;
  private static final long LEAST_ALERT_SECONDS = 15;

  /** The lag that raises an alert: as set, or three intervals, or without a schedule a day. */
  public long alertSeconds() {
    if (lagSeconds > 0) {
      return lagSeconds;
    }
    return intervalSeconds == 0
        ? Duration.ofDays(1).toSeconds()
        : Math.max(LEAST_ALERT_SECONDS, MISSED_UPDATES * intervalSeconds);
  }

  public Policy throttled(long newKibPerSecond) {
    return new Policy(intervalSeconds, lagSeconds, newKibPerSecond);
  }
}
