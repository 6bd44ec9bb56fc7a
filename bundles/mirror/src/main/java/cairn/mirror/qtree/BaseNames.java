package cairn.mirror.qtree;

import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.mirror.SnapshotDiff.Entries;
import cairn.api.mirror.SnapshotDiff.Entry;

/**
 * Lists every name of a base, depth first, so that each directory is named before its entries. It
 * needs no stack, because a directory knows its place in its parent.
 */
final class BaseNames {
  /** What is read beyond the next subdirectory is wasted, so a run starts small. */
  private static final int FIRST_ENTRIES = 8;

  private static final int MAX_ENTRIES = 1024;

  private final SnapshotDiff diff;
  private final Handle top;
  private Handle directory;
  private long afterCookie;
  private int maxEntries = FIRST_ENTRIES;

  BaseNames(SnapshotDiff diff, Span span, Position from) {
    this.diff = diff;
    top = FileId.of(span.top()).in(span.volumeId(), span.baseId());
    var resumed = new FileId(from.inode(), from.generation());
    directory = from.inode() == 0 ? top : resumed.in(span.volumeId(), span.baseId());
    afterCookie = from.offset();
  }

  Position position(Position.Estimate estimate) {
    return new Position(
        Section.BASE_NAMES, directory.inode(), directory.generation(), afterCookie, estimate);
  }

  /** Fills a parcel, and returns whether any names may be left. */
  boolean pack(Parcel parcel) {
    while (!parcel.isFull()) {
      if (afterCookie != SnapshotDiff.END) {
        packEntries(parcel);
      } else if (directory.equals(top)) {
        return false;
      } else {
        SnapshotDiff.Place place = diff.place(directory);
        turnTo(place.parent(), place.cookie());
      }
    }
    return true;
  }

  private void packEntries(Parcel parcel) {
    Entries some = diff.entries(directory, SnapshotDiff.NOTHING, afterCookie, maxEntries);
    for (Entry entry : some.entries()) {
      parcel.putEntry(directory, entry);
      afterCookie = entry.cookie();
      if (entry.type() == FileType.DIRECTORY) {
        turnTo(entry.file(), 0);
        return;
      }
      if (parcel.isFull()) {
        return;
      }
    }
    afterCookie = some.afterCookie();
    maxEntries = Math.min(MAX_ENTRIES, 4 * maxEntries);
  }

  private void turnTo(Handle other, long cookie) {
    directory = other;
    afterCookie = cookie;
    maxEntries = FIRST_ENTRIES;
  }
}
