package cairn.mirror.state;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Trait;
import cairn.api.snapshot.InodeChange;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.FileGuard;
import cairn.api.storage.Qtrees.Qtree;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.mirror.engine.Host;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Questions about volumes and qtrees that both ends of a mirror have. */
public record Trees(Host host) {
  private static final int DOT_ENTRIES = 2;

  public VolumeInfo volume(String name) {
    return online(host.volumes().find(name), name);
  }

  /** The volume that was looked for under a name, if it can be used. */
  public VolumeInfo online(Optional<VolumeInfo> found, String name) {
    String where = host.volumes().allKnown() ? "" : " on the aggregates that serve";
    VolumeInfo volume =
        found.orElseThrow(() -> new StorageException("there is no volume " + name + where));
    if (!volume.online()) {
      throw new StorageException("volume " + volume.name() + " is offline");
    }
    return volume;
  }

  public Optional<Qtree> qtree(long volumeId, String name) {
    return host.qtrees().list(volumeId).stream().filter(q -> q.name().equals(name)).findFirst();
  }

  public Optional<Qtree> qtree(long volumeId, int id) {
    return host.qtrees().list(volumeId).stream().filter(q -> q.id() == id).findFirst();
  }

  /** The top directory of a volume, for qtree 0, or of a qtree. */
  public Handle top(VolumeInfo volume, int qtree) {
    return qtree == 0
        ? volume.root()
        : qtree(volume.root().volumeId(), qtree)
            .orElseThrow(() -> new StorageException("the qtree has been removed"))
            .root();
  }

  public static Handle inSnapshot(Handle live, long snapshotId) {
    return new Handle(live.volumeId(), snapshotId, live.inode(), live.generation());
  }

  public boolean exists(Handle file) {
    try {
      host.call(Caller.SYSTEM, new FileRequest.GetAttributes(file));
      return true;
    } catch (FileException refusal) {
      if (refusal.error() != FileError.STALE) {
        throw refusal;
      }
      return false;
    }
  }

  /** Whether a volume, for qtree 0, or a qtree holds a LUN that hosts may be using. */
  public boolean hasMappedLuns(long volumeId, int qtree) {
    return FileGuard.files(volumeId, host.settings().get(volumeId)).stream()
        .filter(this::exists)
        .map(file -> host.call(Caller.SYSTEM, new FileRequest.GetAttributes(file)))
        .anyMatch(file -> qtree == 0 || file.qtree() == qtree);
  }

  public boolean isEmpty(Handle directory) {
    var request = new FileRequest.ReadDirectory(directory, 0, DOT_ENTRIES + 1, false);
    return host.call(Caller.SYSTEM, request).entries().size() <= DOT_ENTRIES;
  }

  /** Whether a file has any named stream. */
  public boolean hasStreams(Handle file) {
    Attributes found = host.call(Caller.SYSTEM, new FileRequest.GetAttributes(file));
    return found.traits().contains(Trait.HAS_STREAMS)
        && !isEmpty(host.call(Caller.SYSTEM, new FileRequest.Streams(file, false)).handle());
  }

  /** What differs between a snapshot and the last consistency point, in a volume or a qtree. */
  public Stream<InodeChange> changesSince(long volumeId, int qtree, long snapshotId) {
    return Stream.<List<InodeChange>>iterate(
            host.snapshots().changes(volumeId, snapshotId, SnapshotStore.LIVE, 0),
            page -> !page.isEmpty(),
            page ->
                host.snapshots()
                    .changes(volumeId, snapshotId, SnapshotStore.LIVE, page.getLast().inode() + 1))
        .flatMap(List::stream)
        .filter(
            change ->
                qtree == 0
                    || (change.before() != null && change.before().qtree() == qtree)
                    || (change.after() != null && change.after().qtree() == qtree));
  }
}
