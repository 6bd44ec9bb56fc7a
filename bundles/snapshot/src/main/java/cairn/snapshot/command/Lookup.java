package cairn.snapshot.command;

import cairn.api.shell.CommandException;
import cairn.api.shell.Parameter;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** From what an administrator typed to a volume or a snapshot. */
record Lookup(Volumes volumes, SnapshotStore store) {
  /** A snapshot of a volume. */
  record Found(VolumeInfo volume, Snapshot snapshot) {
    long volumeId() {
      return volume.root().volumeId();
    }
  }

  Parameter<String> volumeParameter(String help) {
    return Parameter.text("VOL", help)
        .completing(() -> volumes.list().stream().map(VolumeInfo::name).toList());
  }

  /** The volume {@code NAME} or {@code /vol/NAME}. */
  VolumeInfo volume(String name) throws CommandException {
    String hint =
        volumes.allKnown()
            ? "; see 'vol status'"
            : " on the aggregates that serve; see 'aggr status'";
    return volumes
        .find(name.replaceFirst("^/vol/([^/]+)/?$", "$1"))
        .orElseThrow(() -> new CommandException("there is no volume " + name + hint));
  }

  VolumeInfo onlineVolume(String name) throws CommandException {
    VolumeInfo volume = volume(name);
    if (!volume.online()) {
      throw new CommandException("volume " + volume.name() + " is offline; see 'vol online'");
    }
    return volume;
  }

  Found snapshot(String volumeName, String name) throws CommandException {
    VolumeInfo volume = volume(volumeName);
    return new Found(volume, snapshot(volume, name));
  }

  Snapshot snapshot(VolumeInfo volume, String name) throws CommandException {
    return among(store.list(volume.root().volumeId()), "volume " + volume.name(), name);
  }

  Set<Long> ids(VolumeInfo volume, List<String> names) throws CommandException {
    List<Snapshot> all = store.list(volume.root().volumeId());
    Set<Long> ids = new HashSet<>();
    for (String name : names) {
      ids.add(among(all, "volume " + volume.name(), name).id());
    }
    return ids;
  }

  static Snapshot among(List<Snapshot> all, String owner, String name) throws CommandException {
    return all.stream()
        .filter(snapshot -> snapshot.name().equals(name))
        .findFirst()
        .orElseThrow(
            () -> new CommandException(owner + " has no snapshot " + name + "; see 'snap list'"));
  }
}
