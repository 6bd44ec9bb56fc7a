package cairn.dedupe;

import cairn.api.shell.Durations;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How far a scan has come.
 *
 * @param remaining null while it is too early to say
 */
public record Progress(double fractionDone, @Nullable Duration remaining) {
  /** Such as {@code 43%, about 2m 3s left}. */
  String describe() {
    return (int) (100 * fractionDone)
        + "%"
        + (remaining == null ? "" : ", about " + Durations.format(remaining) + " left");
  }
}
