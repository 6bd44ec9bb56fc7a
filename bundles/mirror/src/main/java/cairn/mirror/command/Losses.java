package cairn.mirror.command;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileType;
import cairn.api.snapshot.InodeChange;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.Aggregates;
import cairn.mirror.destination.Resync;
import cairn.mirror.engine.Host;
import cairn.mirror.protocol.Limits;
import cairn.mirror.state.Trees;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/** Says in one clause what a resync would discard. */
record Losses(Host host, Aggregates aggregates) {
  private static final int MAX_COUNTED = 10_000;
  private static final int MAX_NAMED = 5;

  String of(Resync plan) {
    aggregates.sync();
    Snapshot common = plan.common();
    List<InodeChange> changes =
        new Trees(host)
            .changesSince(plan.volumeId(), plan.relationship().ends().qtree(), common.id())
            .limit(MAX_COUNTED)
            .toList();
    // A change to a directory alone is named only if there is no other.
    List<String> files =
        paths(plan, changes.stream().filter(change -> !isDirectory(change)).toList());
    List<String> paths = files.isEmpty() ? paths(plan, changes) : files;
    List<String> losses = new ArrayList<>();
    if (!paths.isEmpty()) {
      String atLeast = changes.size() == MAX_COUNTED ? "at least " : "";
      losses.add("the changes to " + atLeast + some(paths, "file"));
    }
    if (!plan.discarded().isEmpty()) {
      losses.add(some(plan.discarded().stream().map(Snapshot::name).toList(), "snapshot"));
    }
    return "takes %s back to snapshot %s of %s, makes it read-only, and discards %s"
        .formatted(
            plan.place(),
            common.name(),
            common.created().truncatedTo(ChronoUnit.SECONDS),
            losses.isEmpty() ? "nothing so far" : String.join(" and ", losses));
  }

  /** What the engine keeps under hidden names has no path that an administrator knows. */
  private List<String> paths(Resync plan, List<InodeChange> changes) {
    return changes.stream()
        .flatMap(
            change -> {
              long imageId = change.after() == null ? plan.common().id() : SnapshotStore.LIVE;
              return host.snapshots().paths(plan.volumeId(), imageId, change.inode()).stream()
                  .limit(1);
            })
        .filter(path -> !path.contains("//"))
        .toList();
  }

  private static boolean isDirectory(InodeChange change) {
    Attributes file = change.after() == null ? change.before() : change.after();
    return file != null && file.type() == FileType.DIRECTORY;
  }

  private static String some(List<String> names, String noun) {
    List<String> named = names.stream().limit(MAX_NAMED).map(Limits::printable).toList();
    return "%d %s%s (%s%s)"
        .formatted(
            names.size(),
            noun,
            names.size() == 1 ? "" : "s",
            String.join(", ", named),
            names.size() > MAX_NAMED ? ", ..." : "");
  }
}
