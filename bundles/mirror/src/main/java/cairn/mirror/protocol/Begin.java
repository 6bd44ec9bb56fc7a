package cairn.mirror.protocol;

import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What the frames that follow are.
 *
 * @param gone whether the snapshot has been deleted, so that none follow
 * @param checkpoint where they resume; 0 for the start
 */
public record Begin(
    UUID snapshot, @Nullable UUID base, boolean gone, long checkpoint, long expectedBytes) {
  public Begin {
    Objects.requireNonNull(snapshot);
  }
}
