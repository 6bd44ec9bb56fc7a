package cairn.raid;

import cairn.api.disk.Disk;
import cairn.raid.format.Superblock;
import org.jspecify.annotations.Nullable;

/**
 * What a disk is being used for.
 *
 * @param array the array that claims it, or that dropped it
 */
record DiskUse(Disk disk, State state, @Nullable Superblock array) {
  enum State {
    SPARE,
    /** An open array uses it, or one is about to. */
    MEMBER,
    /** It belongs to an array that is not open. */
    OFFLINE,
    /** An open array knows its label but does not use it: it is out of date, or a copy. */
    STALE,
    /** It may hold changes that the rest of its array never saw. */
    DIVERGED,
    FAILED,
    FOREIGN
  }

  /** Finishes the sentence that starts with the disk's name. */
  String explain() {
    String aggregate = array == null ? "an aggregate" : "aggregate " + array.name();
    return switch (state) {
      case SPARE -> "is a spare";
      case MEMBER, OFFLINE -> "belongs to " + aggregate;
      case STALE -> "is an old copy of a disk of " + aggregate;
      case DIVERGED ->
          "has served apart from the rest of %s, and may hold changes that the rest lacks"
              .formatted(aggregate);
      case FAILED -> "has failed or cannot be read; disk unfail makes it a spare again";
      case FOREIGN -> "holds foreign data; add -f to overwrite it";
    };
  }
}
