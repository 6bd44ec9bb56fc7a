package cairn.mirror.destination;

import cairn.api.mirror.QtreeFence;
import cairn.api.mirror.VolumeReceiver;
import cairn.api.node.Events;
import cairn.api.shell.Sizes;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.Qtrees.Qtree;
import cairn.mirror.engine.DestinationEngine;
import cairn.mirror.engine.DestinationEngine.Receiving;
import cairn.mirror.engine.Host;
import cairn.mirror.protocol.Catalog;
import cairn.mirror.protocol.Catalog.Image;
import cairn.mirror.protocol.Place;
import cairn.mirror.state.Flight;
import cairn.mirror.state.Holds;
import cairn.mirror.state.Outbound;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Relationship.Copy;
import cairn.mirror.state.Slot;
import cairn.mirror.state.SnapshotNames;
import cairn.mirror.state.Table;
import cairn.mirror.state.Trees;
import cairn.mirror.volume.BlockReceiving;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A volume as a destination. Its snapshots are the source's, under the same UUIDs. */
record VolumeLanding(Slot slot, VolumeReceiver receiver, QtreeFence fence, DestinationEngine qtrees)
    implements Landing {
  @Override
  public void claim() {
    if (!slot.volume().mirror()) {
      receiver.setMirror(slot.volumeId(), true);
    }
  }

  /**
   * A snapshot that the source lacks was deleted there, and goes here too. But a source that has
   * gone back in time, on old disks, lacks snapshots that nobody deleted. It gives itself away by
   * neither having our copy nor knowing that it ever had.
   */
  @Override
  public void check(Catalog catalog) {
    Copy copy = slot.get().copy();
    if (copy == null) {
      Vacancy.ofVolume(slot.host(), slot.volume()).ifPresent(Vacancy::stop);
      return;
    }
    if (catalog.find(copy.snapshot()).isEmpty() && !catalog.vouched().contains(copy.snapshot())) {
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
        warnDestinationsOf(snapshot);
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
      long roomBytes = slot.volume().availableBytes();
      receiver.setMirror(slot.volumeId(), false);
      reportShortfall(slot.volume().reservedBytes() - roomBytes);
    }
    Optional.ofNullable(slot.get().copy())
        .flatMap(copy -> slot.snapshot(copy.local()))
        .ifPresent(this::freeQtrees);
  }

  /** A mirror reserves nothing for its LUNs, and a break must work whatever room there is. */
  private void reportShortfall(long missingBytes) {
    if (missingBytes > 0) {
      String message =
          "Volume %s lacks %s for its reserved LUNs, so writes there and elsewhere in its aggregate"
                  .formatted(slot.volume().name(), Sizes.format(missingBytes))
              + " may fail; add space, or run 'lun set PATH thin'.";
      slot.host().events().report(Events.Severity.ERROR, "mirror.reservation.short", message);
    }
  }

  /** A qtree that a mirror was rewriting at the source becomes what clients saw of it there. */
  private void freeQtrees(Snapshot copy) {
    Host host = slot.host();
    long volumeId = slot.volumeId();
    Set<Integer> mirroredHere =
        Slot.in(host, volumeId).stream()
            .map(Slot::get)
            .filter(other -> other.state() != Relationship.State.BROKEN_OFF)
            .map(other -> other.ends().qtree())
            .collect(Collectors.toSet());
    for (Qtree qtree : host.qtrees().list(volumeId)) {
      if (mirroredHere.contains(qtree.id()) || !fence.isShowingSnapshot(volumeId, qtree.id())) {
        continue;
      }
      if (new Trees(host).exists(Trees.inSnapshot(qtree.root(), copy.id()))) {
        qtrees.rollBack(volumeId, qtree.id(), copy.id());
        qtrees.forget(volumeId, qtree.id());
        fence.show(volumeId, qtree.id(), 0);
      } else {
        host.events()
            .report(
                Events.Severity.ERROR,
                "mirror.qtree.unfinished",
                "Qtree %s was copied in the middle of its own transfer; see 'snapmirror rollback'."
                    .formatted(new Place(slot.volume().name(), qtree.name())));
      }
    }
  }

  /** Theirs may be the last copy of it, so they stop rather than follow the deletion. */
  private void warnDestinationsOf(Snapshot doomed) {
    Table<Outbound> table = Outbound.table(slot.host().settings());
    for (Outbound known : table.list(slot.volumeId())) {
      if (known.vouched().contains(doomed.uuid())) {
        table.change(slot.volumeId(), known.subject().id(), Outbound::vouchingForNothing);
      }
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
