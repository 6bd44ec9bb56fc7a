package cairn.mirror.source;

import cairn.api.fs.Handle;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.Qtrees.Qtree;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.mirror.engine.Host;
import cairn.mirror.protocol.Address;
import cairn.mirror.protocol.Catalog;
import cairn.mirror.protocol.Place;
import cairn.mirror.protocol.Request;
import cairn.mirror.state.Holds;
import cairn.mirror.state.Outbound;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Relationship.Copy;
import cairn.mirror.state.Relationship.State;
import cairn.mirror.state.SnapshotNames;
import cairn.mirror.state.Trees;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A volume or qtree that has been found, and its snapshots as one relationship sees them.
 *
 * @param id the relationship's
 */
record Offer(Host host, String id, Address address, Handle top) {
  static Offer find(Host host, String id, Address wanted) {
    Trees trees = new Trees(host);
    Place place = wanted.place();
    VolumeInfo volume =
        wanted.volumeId() == 0
            ? trees.volume(place.volume())
            : trees.online(
                host.volumes().find(wanted.volumeId()),
                place.volume() + " that this mirror copied");
    long volumeId = volume.root().volumeId();
    if (!place.isQtree()) {
      return new Offer(
          host, id, new Address(new Place(volume.name(), ""), volumeId, 0), volume.root());
    }
    Qtree qtree =
        wanted.qtree() == 0
            ? trees
                .qtree(volumeId, place.qtree())
                .orElseThrow(() -> new StorageException("there is no qtree " + place))
            : trees
                .qtree(volumeId, wanted.qtree())
                .orElseThrow(() -> new StorageException("qtree " + place + " has been removed"));
    var address = new Address(new Place(volume.name(), qtree.name()), volumeId, qtree.id());
    return new Offer(host, id, address, qtree.root());
  }

  long volumeId() {
    return address.volumeId();
  }

  Optional<Snapshot> snapshot(@Nullable UUID uuid) {
    return snapshots().stream().filter(snapshot -> snapshot.uuid().equals(uuid)).findFirst();
  }

  List<Snapshot> snapshots() {
    return host.snapshots().list(volumeId());
  }

  Catalog catalog(Request.Survey survey) {
    Optional<Relationship> feeding = feeding();
    UUID newest;
    if (feeding.isPresent()) {
      Copy copy = feeding.get().copy();
      if (copy == null || feeding.get().state() != State.SNAPMIRRORED) {
        throw new StorageException(address.place() + " is a mirror that has no complete copy yet");
      }
      newest = copy.local();
    } else {
      newest = survey.fresh() ? takeSnapshot(survey.keep()) : null;
    }
    Optional<Copy> copy = ownRelationship().map(Relationship::copy);
    List<Catalog.Image> images =
        snapshots().stream()
            .filter(snapshot -> address.qtree() == 0 || isListed(snapshot, survey, newest))
            .map(snapshot -> image(snapshot, copy))
            .toList();
    return new Catalog(
        address,
        Outbound.table(host.settings())
            .find(volumeId(), id)
            .map(Outbound::vouched)
            .orElse(List.of()),
        feeding.map(relationship -> relationship.ends().source()).orElse(null),
        newest,
        images);
  }

  /** Holds these, and deletes the snapshots that mirrors took and no longer need. */
  static void keepOnly(Host host, long volumeId, String id, Collection<UUID> keep, boolean tidy) {
    Holds holds = new Holds(host, volumeId, SnapshotNames.sourceHolder(id));
    Set<UUID> released = holds.keepOnly(keep);
    boolean isCopy = host.volumes().find(volumeId).filter(VolumeInfo::mirror).isPresent();
    if (tidy) {
      // In a cascade, the filer above decides which snapshots a volume has.
      holds.sweep(
          snapshot ->
              snapshot.name().startsWith(SnapshotNames.sentPrefix(id))
                  || (!isCopy
                      && released.contains(snapshot.uuid())
                      && SnapshotNames.isOfAMirror(snapshot)));
    }
  }

  /** Those that were taken for attempts which came to nothing go first. */
  private UUID takeSnapshot(List<UUID> keep) {
    String prefix = SnapshotNames.sentPrefix(id);
    new Holds(host, volumeId(), SnapshotNames.sourceHolder(id))
        .sweep(snapshot -> snapshot.name().startsWith(prefix) && !keep.contains(snapshot.uuid()));
    // Each new id leaves one behind if no transfer follows, and no record leads to it.
    Set<Long> surplus =
        snapshots().reversed().stream()
            .filter(snapshot -> SnapshotNames.isOfASource(snapshot) && snapshot.holds().isEmpty())
            .skip(Outbound.MAX_PER_VOLUME - 1)
            .map(Snapshot::id)
            .collect(Collectors.toSet());
    new Holds(host, volumeId(), SnapshotNames.sourceHolder(id))
        .sweep(snapshot -> surplus.contains(snapshot.id()));
    return SnapshotNames.take(host.snapshots(), volumeId(), prefix, host.clock().now()).uuid();
  }

  private boolean isListed(Snapshot snapshot, Request.Survey survey, @Nullable UUID newest) {
    return (survey.everything()
            || snapshot.uuid().equals(newest)
            || survey.keep().contains(snapshot.uuid()))
        && new Trees(host).exists(Trees.inSnapshot(top, snapshot.id()));
  }

  private Catalog.Image image(Snapshot snapshot, Optional<Copy> anyCopy) {
    Optional<Copy> copy = anyCopy.filter(some -> some.local().equals(snapshot.uuid()));
    return new Catalog.Image(
        snapshot.uuid(),
        copy.map(Copy::takenMillis).orElse(snapshot.created().toEpochMilli()),
        copy.map(Copy::origin).orElse(null));
  }

  /** The mirror that writes this source, or the volume that it is in. */
  private Optional<Relationship> feeding() {
    return Relationship.table(host.settings()).list(volumeId()).stream()
        .filter(other -> other.state() != State.BROKEN_OFF)
        .filter(other -> !other.isQtree() || other.ends().qtree() == address.qtree())
        .filter(other -> !other.isQtree() || address.qtree() != 0)
        .findFirst();
  }

  /** The mirror whose destination this qtree is, or was. */
  private Optional<Relationship> ownRelationship() {
    return Relationship.table(host.settings()).list(volumeId()).stream()
        .filter(other -> address.qtree() != 0 && other.ends().qtree() == address.qtree())
        .findFirst();
  }
}
