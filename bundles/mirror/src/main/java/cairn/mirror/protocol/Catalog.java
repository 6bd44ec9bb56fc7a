package cairn.mirror.protocol;

import cairn.api.snapshot.SnapshotStore;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a source has to offer.
 *
 * @param vouched the snapshots that it knows to have had for this relationship, gone or not
 * @param upstream what the source itself mirrors, if anything
 * @param newest what to send: the snapshot just taken, or the copy that a source in a cascade shows
 * @param images the oldest first
 */
public record Catalog(
    Address source,
    List<UUID> vouched,
    @Nullable Address upstream,
    @Nullable UUID newest,
    List<Image> images) {

  /**
   * A snapshot of the source.
   *
   * @param takenMillis when the original was taken
   * @param copyOf for a qtree that was itself mirrored into this snapshot, the original
   */
  public record Image(UUID uuid, long takenMillis, @Nullable Mark copyOf) {
    public Image {
      Objects.requireNonNull(uuid);
    }
  }

  public Catalog {
    Objects.requireNonNull(source);
    vouched = Limits.list(vouched, Request.MAX_KEPT + 1);
    images = Limits.list(images, SnapshotStore.MAX_PER_VOLUME);
  }

  public Optional<Image> find(@Nullable UUID uuid) {
    return images.stream().filter(image -> image.uuid().equals(uuid)).findFirst();
  }

  /** The mark that all copies of an image have. */
  public Mark origin(Image image) {
    Mark original = image.copyOf();
    return original == null ? new Mark(image.uuid(), source.qtree()) : original;
  }
}
