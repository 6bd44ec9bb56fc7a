package cairn.mirror.qtree;

import static cairn.api.mirror.SnapshotDiff.END;
import static cairn.api.mirror.SnapshotDiff.NOTHING;

import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Trait;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.mirror.SnapshotDiff.Entry;
import cairn.api.mirror.SnapshotDiff.Place;
import cairn.api.mirror.SnapshotDiff.Ranges;
import cairn.api.storage.StorageException;
import cairn.mirror.engine.Host;
import cairn.mirror.qtree.Picker.Pick;
import cairn.mirror.qtree.Picker.Verdict;
import java.util.Objects;
import java.util.Optional;

/**
 * Packs what few files have: an ACL, and named streams. A stream cannot leave its file, so it is
 * known by that file and its name, and one that has been renamed is sent whole.
 */
record Extras(Host host, SnapshotDiff diff, Span span) {
  /** Whether an inode is a named stream, or a directory of them. */
  static boolean isStream(Attributes inode) {
    return inode.traits().contains(Trait.STREAM);
  }

  static boolean hasStreamData(Pick pick) {
    return pick.verdict() != Verdict.DELETED
        && isStream(pick.after())
        && pick.after().type() == FileType.REGULAR;
  }

  /** The destination's top is older than a baseline, and may have an ACL of its own. */
  boolean mayHaveNewAcl(Pick pick) {
    return switch (pick.verdict()) {
      case DELETED -> false;
      case MODIFIED -> hasAcl(pick.after()) || hasAcl(pick.before());
      case CREATED, REPLACED -> hasAcl(pick.after()) || pick.after().handle().equals(span.top());
    };
  }

  void packAcl(Pick pick, Parcel parcel) {
    if (mayHaveNewAcl(pick)) {
      Acl acl = acl(pick.after());
      if (pick.verdict() != Verdict.MODIFIED || !acl.equals(acl(pick.before()))) {
        Records.putId(parcel.records(), pick.after().handle());
        AclRecords.put(parcel.records(), acl);
      }
    }
  }

  /** Packs some more of a stream, and returns how far it has come. */
  long packStream(Attributes stream, long offsetBytes, Parcel parcel) {
    Place place = diff.place(stream.handle());
    Optional<Entry> added = entryAt(place, span.baseId());
    Entry entry =
        added
            .or(() -> entryAt(place, NOTHING))
            .orElseThrow(() -> new StorageException("a named stream has lost its name"));
    parcel.putStream(owner(place.parent()), entry);
    long otherId = added.isPresent() ? NOTHING : span.baseId();
    Ranges some = diff.ranges(stream.handle(), otherId, offsetBytes, parcel.roomBlocks());
    some.ranges().forEach(range -> parcel.putRange(stream.handle(), range));
    if (some.nextOffsetBytes() == END) {
      parcel.records().put(Records.SIZE_TAG).putLong(stream.sizeBytes());
    }
    return some.nextOffsetBytes();
  }

  /** The file to which a directory of streams belongs. */
  Handle owner(Handle streams) {
    return diff.place(streams).parent();
  }

  /** Empty if the other snapshot has the same entry. */
  private Optional<Entry> entryAt(Place place, long otherId) {
    return diff.entries(place.parent(), otherId, place.cookie() - 1, 1).entries().stream()
        .filter(entry -> entry.cookie() == place.cookie())
        .findAny();
  }

  private Acl acl(Attributes file) {
    Acl acl =
        hasAcl(file) ? host.call(Caller.MIRROR, new FileRequest.GetAcl(file.handle())).acl() : null;
    return Objects.requireNonNullElse(acl, Acl.ABSENT);
  }

  private static boolean hasAcl(Attributes file) {
    return file.traits().contains(Trait.HAS_ACL);
  }
}
