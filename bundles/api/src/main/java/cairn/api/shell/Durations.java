package cairn.api.shell;

import java.time.Duration;

/** How lengths of time are shown, in tables and progress lines alike. */
public final class Durations {
  private Durations() {}

  /** The two largest units, such as {@code 3h 20m}. */
  public static String format(Duration time) {
    if (time.toDays() > 0) {
      return time.toDays() + "d " + time.toHoursPart() + "h";
    }
    if (time.toHours() > 0) {
      return time.toHours() + "h " + time.toMinutesPart() + "m";
    }
    return (time.toMinutes() > 0 ? time.toMinutes() + "m " : "") + time.toSecondsPart() + "s";
  }
}
