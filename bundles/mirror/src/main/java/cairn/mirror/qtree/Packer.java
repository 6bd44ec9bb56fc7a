package cairn.mirror.qtree;

import static cairn.api.mirror.SnapshotDiff.END;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.mirror.SnapshotDiff.Entries;
import cairn.api.mirror.SnapshotDiff.Entry;
import cairn.api.mirror.SnapshotDiff.Ranges;
import cairn.mirror.engine.Host;
import cairn.mirror.qtree.Picker.Pick;
import cairn.mirror.qtree.Picker.Verdict;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lays out the frames of one stream, one after the other. It reads no file data. */
final class Packer {
  private static final int MAX_ENTRIES = 1024;

  /** About what the records of one file take in part two, without its data. */
  private static final int FILE_BYTES = 96;

  private final Host host;
  private final SnapshotDiff diff;
  private final Span span;
  private final Extras extras;
  private @Nullable Section section;
  private Picker picker;
  private BaseNames baseNames;
  private long offset;
  private Position.Estimate estimate;

  Packer(Host host, SnapshotDiff diff, Span span, Position from) {
    this.host = host;
    this.diff = diff;
    this.span = span;
    extras = new Extras(host, diff, span);
    section = from.section();
    picker = new Picker(diff, span, from.inode());
    baseNames = new BaseNames(diff, span, section == Section.BASE_NAMES ? from : Position.START);
    offset = section == Section.BASE_NAMES ? 0 : from.offset();
    estimate = from.estimate();
  }

  boolean hasNext() {
    return section != null;
  }

  /** Where the next frame begins. */
  Position position() {
    return section == Section.BASE_NAMES
        ? baseNames.position(estimate)
        : new Position(section, picker.inode(), 0, offset, estimate);
  }

  /** Lays the next frame out in a buffer. It may have no records. */
  Parcel next(ByteBuffer buffer, int frameBytes) {
    var parcel = new Parcel(Objects.requireNonNull(section), buffer, frameBytes);
    boolean more = false;
    switch (parcel.section()) {
      case TOP -> Records.putId(buffer, span.top());
      case BASE_NAMES -> more = baseNames.pack(parcel);
      case DELETIONS, REMOVED_NAMES, ADDED_NAMES, ACLS, NAMED_STREAMS, FILES ->
          more = packPicks(parcel);
      case END_OF_PART_TWO -> parcel.putAttributes(attributes(span.top()));
      case END_OF_PART_ONE -> {}
    }
    if (parcel.section().isBefore(Section.NAMED_STREAMS)) {
      estimate = estimate.plus(buffer.position(), 0);
    }
    if (!more) {
      turnToNextSection(parcel.section());
    }
    return parcel;
  }

  private void turnToNextSection(Section finished) {
    Section next = Section.of(finished.frameType() + 1);
    while (next != null && !span.has(next, estimate)) {
      next = Section.of(next.frameType() + 1);
    }
    section = next;
    picker = new Picker(diff, span, 0);
  }

  private boolean packPicks(Parcel parcel) {
    while (!parcel.isFull()) {
      Pick pick = picker.peek();
      if (pick == null) {
        parcel.countLook();
        if (!picker.fill()) {
          return false;
        }
      } else {
        offset = pack(pick, parcel);
        if (offset == END) {
          picker.remove();
          offset = 0;
        } else {
          parcel.countLook();
        }
      }
    }
    return true;
  }

  /** Packs some more of what an inode has for the section. Returns how far it has come. */
  private long pack(Pick pick, Parcel parcel) {
    Verdict verdict = pick.verdict();
    switch (parcel.section()) {
      case DELETIONS -> {
        boolean gone = verdict == Verdict.DELETED || verdict == Verdict.REPLACED;
        if (gone && !Extras.isStream(pick.before())) {
          Records.putId(parcel.records(), pick.before().handle());
        }
        return END;
      }
      case REMOVED_NAMES -> {
        return verdict == Verdict.CREATED
            ? END
            : packEntries(pick.before(), span.snapshotId(), parcel);
      }
      case ADDED_NAMES -> {
        reckonWith(pick);
        return isFile(pick) ? packEntries(pick.after(), span.baseId(), parcel) : END;
      }
      case ACLS -> {
        extras.packAcl(pick, parcel);
        return END;
      }
      case NAMED_STREAMS -> {
        return Extras.hasStreamData(pick) ? extras.packStream(pick.after(), offset, parcel) : END;
      }
      default -> {
        return isFile(pick) ? packFile(pick.after(), parcel) : END;
      }
    }
  }

  /** Whether the snapshot has the inode, and not for named streams. */
  private static boolean isFile(Pick pick) {
    return pick.verdict() != Verdict.DELETED && !Extras.isStream(pick.after());
  }

  /** Adds to the estimate what the later sections will send of an inode. */
  private void reckonWith(Pick pick) {
    if (pick.verdict() == Verdict.DELETED) {
      return;
    }
    Attributes file = pick.after();
    estimate = estimate.plusExtras(extras.mayHaveNewAcl(pick), Extras.hasStreamData(pick));
    if (file.type() == FileType.REGULAR) {
      long dataBytes = Math.min(file.sizeBytes(), file.usedBytes());
      estimate =
          pick.verdict() == Verdict.MODIFIED
              ? estimate.plus(FILE_BYTES, dataBytes)
              : estimate.plus(FILE_BYTES + dataBytes, 0);
    }
  }

  private long packEntries(Attributes directory, long otherId, Parcel parcel) {
    if (directory.type() != FileType.DIRECTORY) {
      return END;
    }
    Entries some = diff.entries(directory.handle(), otherId, offset, MAX_ENTRIES);
    boolean streams = Extras.isStream(directory);
    Handle parent = streams ? extras.owner(directory.handle()) : directory.handle();
    for (Entry entry : some.entries()) {
      parcel.putEntry(streams ? Records.STREAMS_TAG : Records.DIRECTORY_TAG, parent, entry);
      if (parcel.section() == Section.ADDED_NAMES) {
        describe(entry, parcel.records());
      }
      if (parcel.isFull()) {
        return entry.cookie();
      }
    }
    return some.afterCookie();
  }

  private void describe(Entry entry, ByteBuffer to) {
    if (entry.type() == FileType.SYMBOLIC_LINK) {
      Records.putText(
          to, host.call(Caller.MIRROR, new FileRequest.ReadLink(entry.file())).target());
    } else if (Records.isDevice(entry.type())) {
      to.putLong(attributes(entry.file()).device());
    }
  }

  private long packFile(Attributes file, Parcel parcel) {
    if (file.type() == FileType.REGULAR && span.withData()) {
      Ranges some = diff.ranges(file.handle(), span.baseId(), offset, parcel.roomBlocks());
      some.ranges().forEach(range -> parcel.putRange(file.handle(), range));
      if (some.nextOffsetBytes() != END) {
        return some.nextOffsetBytes();
      }
    }
    parcel.putAttributes(file);
    return END;
  }

  private Attributes attributes(Handle file) {
    return host.call(Caller.MIRROR, new FileRequest.GetAttributes(file));
  }
}
