package cairn.mirror.destination;

import cairn.api.storage.VolumeInfo;
import cairn.mirror.engine.Host;
import cairn.mirror.protocol.Place;
import cairn.mirror.state.Trees;
import java.util.Optional;

/** Says why a baseline must not go somewhere: it would replace what may be the only copy. */
final class Vacancy {
  private Vacancy() {}

  static Optional<String> ofVolume(Host host, VolumeInfo volume) {
    Trees trees = new Trees(host);
    if (volume.parent() != null) {
      return Optional.of("volume " + volume.name() + " is a clone, which cannot be a destination");
    }
    if (!trees.isEmpty(volume.root())) {
      return Optional.of(
          "volume %s has files; use an empty volume, or 'snapmirror resync' if it once was a copy"
              .formatted(volume.name()));
    }
    return host.snapshots().list(volume.root().volumeId()).stream()
        .filter(snapshot -> !trees.isEmpty(Trees.inSnapshot(volume.root(), snapshot.id())))
        .findFirst()
        .map(
            snapshot ->
                "snapshot %s of volume %s has files; delete it, or use a new volume"
                    .formatted(snapshot.name(), volume.name()));
  }

  static Optional<String> ofQtree(Host host, VolumeInfo volume, Place place) {
    Trees trees = new Trees(host);
    if (volume.mirror()) {
      return Optional.of("volume " + volume.name() + " is itself a mirror, and so is read-only");
    }
    return trees
        .qtree(volume.root().volumeId(), place.qtree())
        .filter(qtree -> !trees.isEmpty(qtree.root()) || trees.hasStreams(qtree.root()))
        .map(
            _ ->
                "qtree %s has files; name a new qtree, or use 'snapmirror resync' if it once was a copy"
                    .formatted(place));
  }

  static void stop(String reason) {
    throw new StoppedException(reason);
  }
}
