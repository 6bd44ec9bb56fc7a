package cairn.mirror.destination;

import cairn.api.snapshot.Snapshot;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.mirror.engine.Host;
import cairn.mirror.protocol.Catalog;
import cairn.mirror.protocol.Catalog.Image;
import cairn.mirror.protocol.Mark;
import cairn.mirror.protocol.Place;
import cairn.mirror.state.Holds;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Relationship.Copy;
import cairn.mirror.state.Relationship.State;
import cairn.mirror.state.SnapshotNames;
import cairn.mirror.state.Trees;
import cairn.mirror.state.Work;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * A resync that has been worked out, and has changed nothing yet.
 *
 * @param relationship as it will be
 * @param common the newest snapshot here that the source has too
 * @param discarded the snapshots that only this side has
 */
public record Resync(
    Place place,
    long volumeId,
    Relationship relationship,
    Snapshot common,
    List<Snapshot> discarded) {

  /**
   * Finds the newest common snapshot.
   *
   * @param draft the relationship as it is, or a new one, with the ends that it will have
   * @param sameSource whether its copy came from this source
   */
  static Resync plan(
      Host host, VolumeInfo volume, Relationship draft, boolean sameSource, Catalog catalog) {
    long volumeId = volume.root().volumeId();
    int qtree = draft.ends().qtree();
    Place place = new Place(volume.name(), draft.ends().qtreeName());
    List<Snapshot> here = host.snapshots().list(volumeId);
    Map<Mark, Snapshot> byMark = new HashMap<>();
    here.forEach(snapshot -> byMark.put(new Mark(snapshot.uuid(), qtree), snapshot));
    Copy old = draft.copy();
    if (old != null && byMark.get(new Mark(old.local(), qtree)) instanceof Snapshot kept) {
      byMark.put(old.origin(), kept);
    }
    Trees trees = new Trees(host);
    for (Image image : catalog.images().reversed()) {
      Snapshot common =
          byMark.getOrDefault(
              catalog.origin(image), byMark.get(new Mark(image.uuid(), catalog.source().qtree())));
      if (common != null && trees.exists(Trees.inSnapshot(trees.top(volume, qtree), common.id()))) {
        boolean mapped =
            sameSource
                && old != null
                && !old.remap()
                && old.snapshot().equals(image.uuid())
                && old.local().equals(common.uuid());
        var copy =
            new Copy(
                image.uuid(), common.uuid(), catalog.origin(image), image.takenMillis(), !mapped);
        List<Snapshot> discarded =
            qtree == 0 ? onlyHere(host, place, here, common, catalog) : List.of();
        Work work = Work.of(Work.Chore.REWIND, discarded.stream().map(Snapshot::uuid).toList());
        Relationship next = draft.with(State.SNAPMIRRORED).with(copy).with(work.withRequest());
        return new Resync(place, volumeId, next, common, discarded);
      }
    }
    throw new StorageException(
        "%s and its source have no snapshot in common; initialize a new destination"
            .formatted(place));
  }

  /** The same, with another snapshot here that has the common files. */
  Resync keptBy(Snapshot local) {
    Copy old = Objects.requireNonNull(relationship.copy());
    var copy = new Copy(old.snapshot(), local.uuid(), old.origin(), old.takenMillis(), old.remap());
    return new Resync(place, volumeId, relationship.with(copy), local, discarded);
  }

  /** Older snapshots that somebody needs stay as long as they can. Newer ones cannot. */
  private static List<Snapshot> onlyHere(
      Host host, Place place, List<Snapshot> here, Snapshot common, Catalog catalog) {
    Set<UUID> there = catalog.images().stream().map(Image::uuid).collect(Collectors.toSet());
    Holds holds = new Holds(host, 0, "");
    Map<Boolean, List<Snapshot>> byNeed =
        here.stream()
            .filter(snapshot -> snapshot.id() > common.id() || !there.contains(snapshot.uuid()))
            .collect(
                Collectors.partitioningBy(
                    snapshot ->
                        holds.isFixed(snapshot)
                            || !snapshot.holds().stream().allMatch(SnapshotNames::isMirrorHolder)));
    for (Snapshot needed : byNeed.getOrDefault(true, List.of())) {
      if (needed.id() > common.id()) {
        throw new StorageException(
            "a resync of %s must discard snapshot %s, which is locked, held or has a clone"
                .formatted(place, needed.name()));
      }
    }
    return byNeed.getOrDefault(false, List.of());
  }
}
