package cairn.mirror.protocol;

import java.util.Objects;

/**
 * A source. Once its ids are known they count and its name does not, so a mirror follows a rename
 * and never takes a new volume for an old one of the same name.
 *
 * @param volumeId 0 if not known yet
 * @param qtree 0 for a volume, or if not known yet
 */
public record Address(Place place, long volumeId, int qtree) {
  public Address {
    Objects.requireNonNull(place);
  }

  public static Address named(Place place) {
    return new Address(place, 0, 0);
  }

  public boolean isAt(long otherVolumeId, int otherQtree) {
    return volumeId == otherVolumeId && qtree == otherQtree;
  }
}
