package cairn.mirror.source;

import java.time.Duration;

/** How far apart checkpoints are: whichever of the two comes first. */
public record Pace(long checkpointBytes, Duration checkpointInterval) {
  /**
   * Each side stores a checkpoint while the next stretch travels, so a break costs two stretches
   * and what the sockets hold.
   */
  public static final Pace STANDARD = new Pace(20 << 20, Duration.ofSeconds(8));

  /** For a stream that cannot resume. */
  public static final Pace NEVER = new Pace(Long.MAX_VALUE, Duration.ofNanos(Long.MAX_VALUE));
}
