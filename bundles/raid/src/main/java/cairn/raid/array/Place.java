package cairn.raid.array;

import cairn.raid.format.Superblock.Holder;
import cairn.raid.format.Superblock.PlaceEntry;
import cairn.raid.format.Superblock.Standing;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A data column or a parity of a group, at one moment.
 *
 * @param holder the disk that fills it, or last did
 * @param current the disk that has all its contents
 * @param incoming a disk that is being filled to take it over
 */
record Place(long firstPvbn, Holder holder, @Nullable Drive current, @Nullable Drive incoming) {
  static Place of(long firstPvbn, Drive drive) {
    return new Place(firstPvbn, drive.asHolder(), drive, null);
  }

  /** The disks that a write goes to. */
  List<Drive> drives() {
    if (current == null) {
      return incoming == null ? List.of() : List.of(incoming);
    }
    return incoming == null ? List.of(current) : List.of(current, incoming);
  }

  /** The disk to read. Only the first {@link #readableStripes} of it are good. */
  @Nullable Drive source() {
    return current != null ? current : incoming;
  }

  long readableStripes() {
    if (current != null) {
      return Long.MAX_VALUE;
    }
    return incoming == null ? 0 : incoming.filledStripes();
  }

  /** Whether it has no disk that can be kept, and none on the way. */
  boolean wantsSpare() {
    return incoming == null && (current == null || current.isAiling());
  }

  Place withIncoming(Drive drive) {
    return new Place(firstPvbn, holder, current, drive);
  }

  Place without(Drive drive) {
    if (drive.equals(current)) {
      return new Place(firstPvbn, holder.with(Standing.FAILED), null, incoming);
    }
    return drive.equals(incoming) ? new Place(firstPvbn, holder, current, null) : this;
  }

  PlaceEntry describe() {
    return incoming == null
        ? new PlaceEntry(firstPvbn, holder, null, 0)
        : new PlaceEntry(firstPvbn, holder, incoming.id(), incoming.durablyFilledStripes());
  }
}
