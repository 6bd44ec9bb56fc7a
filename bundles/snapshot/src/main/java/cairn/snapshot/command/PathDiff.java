package cairn.snapshot.command;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileType;
import cairn.api.snapshot.InodeChange;
import cairn.api.snapshot.SnapshotStore;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The changed inodes of two images, as changed paths. It holds one batch of inodes at a time. A
 * renamed directory is one change, and what lies below it is none.
 */
record PathDiff(SnapshotStore store, long volumeId, long beforeId, long afterId) {
  enum Change {
    CREATED,
    DELETED,
    MODIFIED,
    RENAMED
  }

  /**
   * @param path in the later image; in the earlier one for what was deleted
   * @param from the earlier path of what was renamed
   */
  record Row(Change change, FileType type, String path, @Nullable String from) {}

  /** In the order of the inodes. */
  Stream<Row> rows() {
    return Stream.iterate(
            batch(0), batch -> !batch.isEmpty(), batch -> batch(batch.getLast().inode() + 1))
        .flatMap(List::stream)
        .flatMap(this::describe);
  }

  private List<InodeChange> batch(long firstInode) {
    return store.changes(volumeId, beforeId, afterId, firstInode);
  }

  private Stream<Row> describe(InodeChange change) {
    Attributes before = change.before();
    Attributes after = change.after();
    if (before != null
        && after != null
        && before.handle().generation() == after.handle().generation()) {
      return ofSameFile(before, after, change.moved()).stream();
    }
    return Stream.concat(everyName(Change.DELETED, before), everyName(Change.CREATED, after));
  }

  private Stream<Row> everyName(Change change, @Nullable Attributes file) {
    return file == null
        ? Stream.empty()
        : paths(file).stream().map(path -> new Row(change, file.type(), path, null));
  }

  private List<Row> ofSameFile(Attributes before, Attributes after, boolean moved) {
    List<String> was = paths(before);
    List<String> is = paths(after);
    boolean inPlace =
        !moved
            && was.size() == 1
            && is.size() == 1
            && lastName(was.getFirst()).equals(lastName(is.getFirst()));
    List<Row> rows = inPlace ? new ArrayList<>() : nameChanges(after.type(), was, is);
    if (!is.isEmpty() && (rows.isEmpty() || differ(before, after))) {
      rows.add(new Row(Change.MODIFIED, after.type(), is.getFirst(), null));
    }
    return rows;
  }

  /** A name lost and a name gained make a rename; what is left over are hard links. */
  private static List<Row> nameChanges(FileType type, List<String> was, List<String> is) {
    Iterator<String> lost = without(was, is).iterator();
    List<Row> rows = new ArrayList<>();
    for (String gained : without(is, was)) {
      rows.add(
          lost.hasNext()
              ? new Row(Change.RENAMED, type, gained, lost.next())
              : new Row(Change.CREATED, type, gained, null));
    }
    lost.forEachRemaining(path -> rows.add(new Row(Change.DELETED, type, path, null)));
    return rows;
  }

  private static boolean differ(Attributes before, Attributes after) {
    return !before.modified().equals(after.modified())
        || before.sizeBytes() != after.sizeBytes()
        || before.mode() != after.mode()
        || before.uid() != after.uid()
        || before.gid() != after.gid();
  }

  private List<String> paths(Attributes file) {
    return store.paths(volumeId, file.handle().snapshotId(), file.handle().inode());
  }

  private static List<String> without(List<String> paths, List<String> others) {
    Set<String> excluded = new HashSet<>(others);
    return paths.stream().filter(path -> !excluded.contains(path)).toList();
  }

  private static String lastName(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }
}
