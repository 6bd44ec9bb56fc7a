package cairn.mirror.destination;

import cairn.api.mirror.VolumeReceiver;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.mirror.engine.DestinationEngine.Receiving;
import cairn.mirror.protocol.Catalog;
import cairn.mirror.protocol.Catalog.Image;
import cairn.mirror.state.Flight;
import cairn.mirror.state.Holds;
import cairn.mirror.state.Relationship.Copy;
import cairn.mirror.state.Slot;
import cairn.mirror.state.SnapshotNames;
import cairn.mirror.volume.BlockReceiving;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A volume as a destination. Its snapshots are the source's, under the same UUIDs. */
record VolumeLanding(Slot slot, VolumeReceiver receiver) implements Landing {
  @Override
  public void claim() {
    if (!slot.volume().mirror()) {
      receiver.setMirror(slot.volumeId(), true);
    }
  }

  /**
   * A snapshot that the source lacks was deleted there, and goes here too. But a source that has
   * gone back in time, on old disks, lacks snapshots that nobody deleted. It gives itself away by
   * holding an older base for us, or by not knowing us.
   */
  @Override
  public void check(Catalog catalog) {
    Copy copy = slot.get().copy();
    if (copy == null) {
      Vacancy.ofVolume(slot.host(), slot.volume()).ifPresent(Vacancy::stop);
      return;
    }
    Set<UUID> here = here();
    boolean holdsOlder =
        catalog.images().stream()
            .anyMatch(
                image ->
                    image.held()
                        && !here.contains(image.uuid())
                        && image.takenMillis() < copy.takenMillis());
    if (catalog.find(copy.snapshot()).isEmpty() && (!catalog.known() || holdsOlder)) {
      throw new StoppedException(
          "the source does not know the snapshot that this copy shows, which may be the only one"
              + " left; 'snapmirror resync' says what going on would discard");
    }
  }

  @Override
  public List<Image> lacking(Catalog catalog, Image target) {
    Set<UUID> here = here();
    List<Image> upToTarget = catalog.images().subList(0, catalog.images().indexOf(target) + 1);
    return upToTarget.reversed().stream()
        .takeWhile(image -> !here.contains(image.uuid()))
        .toList()
        .reversed();
  }

  /** A base that the source has deleted cannot stay, since the source may use its vvbns again. */
  @Override
  public Flight.Plan plan(Catalog catalog, Image image, boolean last) {
    Set<UUID> there = catalog.images().stream().map(Image::uuid).collect(Collectors.toSet());
    List<UUID> here = slot.snapshots().stream().map(Snapshot::uuid).toList();
    List<UUID> common = here.stream().filter(there::contains).toList();
    Copy copy = slot.get().copy();
    return new Flight.Plan(
        image.uuid(),
        catalog.origin(image),
        image.takenMillis(),
        common.isEmpty() ? null : common.getLast(),
        last || copy == null || !common.contains(copy.snapshot()),
        here.stream().filter(uuid -> !there.contains(uuid)).toList(),
        common.size());
  }

  @Override
  public boolean canResume(Flight.Plan earlier, Flight.Plan now) {
    return common(earlier).size() == earlier.commonCount();
  }

  @Override
  public List<UUID> common(Flight.Plan plan) {
    Set<UUID> foreign = Set.copyOf(plan.foreign());
    return slot.snapshots().stream()
        .map(Snapshot::uuid)
        .filter(uuid -> !foreign.contains(uuid))
        .toList();
  }

  @Override
  public List<UUID> pinned() {
    return slot.snapshots().reversed().stream()
        .filter(holds()::isNeededByOthers)
        .map(Snapshot::uuid)
        .toList();
  }

  @Override
  public boolean prepare(Flight.Plan plan) {
    return receiver.begin(slot.volumeId(), plan.snapshot());
  }

  @Override
  public Receiving open(Flight.Plan plan, byte @Nullable [] state) {
    return new BlockReceiving(
        receiver, slot.volumeId(), plan.snapshot(), root -> commit(plan, root));
  }

  @Override
  public boolean hasArrived(Flight flight) {
    return slot.snapshot(flight.plan().snapshot()).isPresent();
  }

  @Override
  public UUID land(Flight.Plan plan, boolean justArrived) {
    if (plan.shows() && !justArrived) {
      show(plan.snapshot());
    }
    return plan.snapshot();
  }

  @Override
  public void tidy() {
    Copy copy = slot.get().copy();
    holds().keepOnly(copy == null ? List.of() : List.of(copy.local()));
  }

  @Override
  public void undo() {
    if (slot.volume().mirror()) {
      receiver.abort(slot.volumeId());
    }
  }

  @Override
  public void rewind(List<UUID> discard) {
    claim();
    undo();
    Copy copy = slot.get().copy();
    if (copy == null) {
      return;
    }
    tidy();
    long baseId = show(copy.local());
    SnapshotStore store = slot.host().snapshots();
    Set<UUID> listed = Set.copyOf(discard);
    Set<Long> doomed = new HashSet<>();
    for (Snapshot snapshot : slot.snapshots()) {
      if (snapshot.id() > baseId || listed.contains(snapshot.uuid())) {
        doomed.add(snapshot.id());
        snapshot.holds().stream()
            .filter(SnapshotNames::isMirrorHolder)
            .forEach(holder -> store.release(slot.volumeId(), snapshot.id(), holder));
      }
    }
    holds().sweep(snapshot -> doomed.contains(snapshot.id()));
  }

  @Override
  public void free() {
    if (slot.volume().mirror()) {
      receiver.setMirror(slot.volumeId(), false);
    }
  }

  private void commit(Flight.Plan plan, byte[] root) {
    Copy copy = slot.get().copy();
    UUID live = plan.shows() || copy == null ? plan.snapshot() : copy.local();
    Set<UUID> foreign = Set.copyOf(plan.foreign());
    String own = SnapshotNames.sentPrefix(slot.id());
    Set<UUID> deleted =
        slot.snapshots().stream()
            .filter(
                old -> foreign.contains(old.uuid()) || (plan.shows() && old.name().startsWith(own)))
            .filter(old -> !old.uuid().equals(live) && !holds().isNeededByOthers(old))
            .map(Snapshot::uuid)
            .collect(Collectors.toSet());
    receiver.commit(
        slot.volumeId(), root, Set.copyOf(common(plan)), deleted, live, holds().holder());
  }

  private long show(UUID uuid) {
    Snapshot snapshot =
        slot.snapshot(uuid)
            .orElseThrow(() -> new StoppedException("the common snapshot has been deleted here"));
    receiver.show(slot.volumeId(), snapshot.id());
    return snapshot.id();
  }

  private Set<UUID> here() {
    return slot.snapshots().stream().map(Snapshot::uuid).collect(Collectors.toSet());
  }

  private Holds holds() {
    return new Holds(slot.host(), slot.volumeId(), SnapshotNames.destinationHolder(slot.id()));
  }
}
