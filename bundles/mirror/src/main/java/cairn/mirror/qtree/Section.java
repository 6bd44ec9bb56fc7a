package cairn.mirror.qtree;

import cairn.mirror.stream.FrameTypes;
import org.jspecify.annotations.Nullable;

/** The sections of a qtree's stream, in their order. Each has its own type of frame. */
public enum Section {
  /** Says which inode is the qtree's top. */
  TOP,
  /** Every name of the base, from the top down, for a destination that has no map of it. */
  BASE_NAMES,
  /** The files that are gone. */
  DELETIONS,
  /** The names that are gone, also those in directories that are, and those of named streams. */
  REMOVED_NAMES,
  /** The new names, with what it takes to make a symbolic link or a special file. */
  ADDED_NAMES,
  /** The access control lists that are new or gone. */
  ACLS,
  /** The names, data and sizes of named streams. */
  NAMED_STREAMS,
  /** Every file now has its names. */
  END_OF_PART_ONE,
  /** Data, holes and attributes. */
  FILES,
  /** The attributes of the qtree's top, which come in every stream. */
  END_OF_PART_TWO;

  private static final Section[] ALL = values();

  public int frameType() {
    return FrameTypes.FIRST_OF_QTREE + ordinal();
  }

  /** Null for a type that this release does not know. */
  static @Nullable Section of(int frameType) {
    int index = frameType - FrameTypes.FIRST_OF_QTREE;
    return index >= 0 && index < ALL.length ? ALL[index] : null;
  }

  boolean isBefore(Section other) {
    return compareTo(other) < 0;
  }

  boolean hasData() {
    return this == NAMED_STREAMS || this == FILES;
  }

  /** Whether every stream has exactly one frame of it. */
  boolean isLandmark() {
    return this == TOP || this == END_OF_PART_ONE || this == END_OF_PART_TWO;
  }
}
