package cairn.mirror.protocol;

import java.util.Objects;
import java.util.UUID;

/**
 * A tree at one moment. Two with the same mark are equal, on whichever filers they are.
 *
 * @param qtree 0 for the whole volume
 */
public record Mark(UUID snapshot, int qtree) {
  public Mark {
    Objects.requireNonNull(snapshot);
  }
}
