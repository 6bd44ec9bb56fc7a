package cairn.smb.wire;

import java.time.Instant;

/** Times as tenths of microseconds since 1601: MS-DTYP 2.3.3. */
public final class FileTime {
  private static final long TICKS_PER_SECOND = 10_000_000;
  private static final int NANOS_PER_TICK = 100;
  private static final long SECONDS_BEFORE_1970 = 11_644_473_600L;

  private FileTime() {}

  /** The nearest that can be written. */
  public static long of(Instant time) {
    long seconds =
        Math.clamp(
            time.getEpochSecond() + SECONDS_BEFORE_1970, 0, Long.MAX_VALUE / TICKS_PER_SECOND - 1);
    return seconds * TICKS_PER_SECOND + time.getNano() / NANOS_PER_TICK;
  }

  public static Instant toInstant(long ticks) {
    return Instant.ofEpochSecond(
        ticks / TICKS_PER_SECOND - SECONDS_BEFORE_1970, ticks % TICKS_PER_SECOND * NANOS_PER_TICK);
  }
}
