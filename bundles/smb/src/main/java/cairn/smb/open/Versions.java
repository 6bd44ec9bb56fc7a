package cairn.smb.open;

import cairn.api.fs.FileError;
import cairn.api.fs.Handle;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.smb.name.SharePath;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * Snapshots as Previous Versions. A client names one by its time, to the second; of several in one
 * second that means the newest.
 */
public final class Versions {
  private final SnapshotStore snapshots;

  public Versions(SnapshotStore snapshots) {
    this.snapshots = snapshots;
  }

  /** A file's handle in each version, by time, whether or not it was there. */
  public NavigableMap<Instant, Handle> of(Handle file) {
    NavigableMap<Instant, Handle> versions = new TreeMap<>();
    for (Snapshot snapshot : snapshots.list(file.volumeId())) {
      versions.put(
          snapshot.created().truncatedTo(ChronoUnit.SECONDS),
          new Handle(file.volumeId(), snapshot.id(), file.inode(), file.generation()));
    }
    return versions;
  }

  /** Like {@link PathWalk#walk}, in the version that the path names. */
  public CompletableFuture<PathWalk.End> walk(FileClient client, Handle top, SharePath path) {
    Instant time = path.version();
    Handle start = time == null ? top : of(top).get(time.truncatedTo(ChronoUnit.SECONDS));
    if (start == null) {
      throw new SmbException(NtStatus.OBJECT_NAME_NOT_FOUND);
    }
    return Futures.unless(PathWalk.walk(client, start, path), FileError.STALE)
        .thenApply(end -> end.orElseThrow(() -> new SmbException(NtStatus.OBJECT_PATH_NOT_FOUND)));
  }
}
