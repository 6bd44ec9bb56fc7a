package cairn.fs.operation;

import java.time.Instant;

/** Times as an inode holds them: nanoseconds since 1970, which reach from 1678 to 2262. */
public final class Times {
  private static final long SECOND = 1_000_000_000;
  private static final long MAX_SECONDS = Long.MAX_VALUE / SECOND - 1;

  private Times() {}

  public static long toNanos(Instant time) {
    return Math.clamp(time.getEpochSecond(), -MAX_SECONDS, MAX_SECONDS) * SECOND + time.getNano();
  }

  public static Instant toInstant(long nanos) {
    return Instant.ofEpochSecond(0, nanos);
  }

  /** The clock's time, unless it has not moved on: clients notice a change by a different time. */
  static long after(long previous, long now) {
    return now <= previous && previous - now < SECOND ? previous + 1 : now;
  }
}
