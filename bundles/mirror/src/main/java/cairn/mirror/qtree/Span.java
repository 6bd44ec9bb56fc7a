package cairn.mirror.qtree;

import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;

/**
 * What one stream covers.
 *
 * @param top the qtree's, in the snapshot that is sent
 * @param baseId may be {@link SnapshotDiff#NOTHING}
 * @param withBaseNames whether the destination has to learn the base's inodes first
 * @param withData false if the destination takes the blocks of files from the snapshot itself
 */
record Span(Handle top, int qtree, long baseId, boolean withBaseNames, boolean withData) {
  long volumeId() {
    return top.volumeId();
  }

  long snapshotId() {
    return top.snapshotId();
  }

  /** Whether the stream can have anything in a section, from what the earlier ones have seen. */
  boolean has(Section section, Position.Estimate seen) {
    return switch (section) {
      case BASE_NAMES -> withBaseNames && baseId != SnapshotDiff.NOTHING;
      case DELETIONS, REMOVED_NAMES -> baseId != SnapshotDiff.NOTHING;
      case ACLS -> seen.anyAcl();
      case NAMED_STREAMS -> seen.anyStream();
      case TOP, ADDED_NAMES, END_OF_PART_ONE, FILES, END_OF_PART_TWO -> true;
    };
  }
}
