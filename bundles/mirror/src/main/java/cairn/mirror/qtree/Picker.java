package cairn.mirror.qtree;

import cairn.api.fs.Attributes;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.snapshot.InodeChange;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Goes once over the inodes that differ between two snapshots, and queues those of the qtree. */
final class Picker {
  /** What has become of an inode that the qtree has in either snapshot. */
  enum Verdict {
    CREATED,
    DELETED,
    MODIFIED,
    /** One file was deleted, and another has its inode. */
    REPLACED
  }

  /** An inode with its verdict. */
  record Pick(Verdict verdict, InodeChange change) {
    /** The file in the base, unless it was created. */
    Attributes before() {
      return Objects.requireNonNull(change.before());
    }

    /** The file in the snapshot, unless it was deleted. */
    Attributes after() {
      return Objects.requireNonNull(change.after());
    }
  }

  private final SnapshotDiff diff;
  private final Span span;
  private final Queue<Pick> queue = new ArrayDeque<>();
  private long scanFrom;

  Picker(SnapshotDiff diff, Span span, long firstInode) {
    this.diff = diff;
    this.span = span;
    scanFrom = firstInode;
  }

  /** The top of the queue; null if it has to be filled. */
  @Nullable Pick peek() {
    return queue.peek();
  }

  void remove() {
    queue.remove();
  }

  /** The first inode that has not been removed or passed over. */
  long inode() {
    return queue.isEmpty() ? scanFrom : queue.element().change().inode();
  }

  /** Scans some more inodes, of which none may be the qtree's. Returns false at the end. */
  boolean fill() {
    List<InodeChange> changes =
        diff.inodes(span.volumeId(), span.baseId(), span.snapshotId(), scanFrom);
    for (InodeChange change : changes) {
      Verdict verdict = judge(ours(change.before()), ours(change.after()));
      if (verdict != null) {
        queue.add(new Pick(verdict, change));
      }
      scanFrom = change.inode() + 1;
    }
    return !changes.isEmpty();
  }

  private @Nullable FileId ours(@Nullable Attributes file) {
    return file != null && file.qtree() == span.qtree() ? FileId.of(file.handle()) : null;
  }

  private static @Nullable Verdict judge(@Nullable FileId before, @Nullable FileId after) {
    if (before == null) {
      return after == null ? null : Verdict.CREATED;
    }
    if (after == null) {
      return Verdict.DELETED;
    }
    return before.equals(after) ? Verdict.MODIFIED : Verdict.REPLACED;
  }
}
