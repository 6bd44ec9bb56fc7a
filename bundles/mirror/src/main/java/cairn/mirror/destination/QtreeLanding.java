package cairn.mirror.destination;

import cairn.api.mirror.QtreeFence;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.StorageException;
import cairn.mirror.engine.DestinationEngine;
import cairn.mirror.engine.DestinationEngine.Incoming;
import cairn.mirror.engine.DestinationEngine.Receiving;
import cairn.mirror.protocol.Catalog;
import cairn.mirror.protocol.Catalog.Image;
import cairn.mirror.state.Flight;
import cairn.mirror.state.Holds;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Relationship.Copy;
import cairn.mirror.state.Slot;
import cairn.mirror.state.SnapshotNames;
import cairn.mirror.state.Table;
import cairn.mirror.state.Trees;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A qtree as a destination. A snapshot of its own volume keeps each copy, and clients see that one
 * while the next is written.
 */
record QtreeLanding(Slot slot, QtreeFence fence, DestinationEngine engine) implements Landing {
  private static final String EMPTY = "empty";

  @Override
  public void claim() {
    if (!exists()) {
      throw new StoppedException("the qtree has been removed here; see 'snapmirror delete'");
    }
    setReadOnly(true);
  }

  @Override
  public void check(Catalog catalog) {
    Copy copy = slot.get().copy();
    if (copy == null && named(EMPTY).isEmpty()) {
      Vacancy.ofQtree(slot.host(), slot.volume(), slot.place()).ifPresent(Vacancy::stop);
    }
    if (copy != null && catalog.find(copy.snapshot()).isEmpty()) {
      throw new StoppedException(
          "the source no longer has the snapshot that this copy shows; try 'snapmirror resync'");
    }
  }

  @Override
  public List<Image> lacking(Catalog catalog, Image target) {
    Copy copy = slot.get().copy();
    return copy != null && copy.snapshot().equals(target.uuid()) ? List.of() : List.of(target);
  }

  @Override
  public Flight.Plan plan(Catalog catalog, Image image, boolean last) {
    Copy copy = slot.get().copy();
    UUID base = copy == null ? null : copy.snapshot();
    return new Flight.Plan(
        image.uuid(), catalog.origin(image), image.takenMillis(), base, true, List.of(), 0);
  }

  @Override
  public boolean canResume(Flight.Plan earlier, Flight.Plan now) {
    return Objects.equals(earlier.base(), now.base());
  }

  @Override
  public List<UUID> common(Flight.Plan plan) {
    return List.of();
  }

  @Override
  public List<UUID> pinned() {
    return List.of();
  }

  @Override
  public boolean prepare(Flight.Plan plan) {
    boolean begun = fence.isShowingSnapshot(slot.volumeId(), qtree());
    Snapshot base = slot.get().copy() == null ? take(EMPTY) : requireBase();
    fence.show(slot.volumeId(), qtree(), base.id());
    return begun;
  }

  @Override
  public void startOver() {
    equalize(requireBase().id());
  }

  @Override
  public Receiving open(Flight.Plan plan, byte @Nullable [] state) {
    Snapshot base = requireBase();
    Copy copy = slot.get().copy();
    boolean remap = copy == null || copy.remap();
    var transfer = new Incoming(slot.volumeId(), qtree(), plan.snapshot(), base.id(), remap);
    return engine.open(transfer, state == null ? new byte[0] : state);
  }

  @Override
  public boolean hasArrived(Flight flight) {
    Flight.Plan plan = flight.plan();
    return flight.complete()
        && exists()
        && (has(0, plan) || kept(plan).filter(kept -> has(kept.id(), plan)).isPresent());
  }

  @Override
  public UUID land(Flight.Plan plan, boolean justArrived) {
    slot.changeWork(work -> work.withFlight(new Flight(plan, List.of(), true)));
    if (has(0, plan)) {
      showLive();
    }
    Snapshot kept = take(plan.snapshot().toString());
    if (!has(kept.id(), plan)) {
      tidy();
      throw new StorageException("the destination volume was restored as the transfer ended");
    }
    return kept.uuid();
  }

  @Override
  public void tidy() {
    Set<UUID> released = holds().keepOnly(base().map(Snapshot::uuid).stream().toList());
    holds()
        .sweep(
            snapshot ->
                snapshot.name().startsWith(SnapshotNames.copyPrefix(slot.id()))
                    || (released.contains(snapshot.uuid()) && SnapshotNames.isOfAMirror(snapshot)));
  }

  /** If the base has been deleted after a restore, the qtree becomes what it shows. */
  @Override
  public void undo() {
    if (exists() && isReadOnly() && fence.isShowingSnapshot(slot.volumeId(), qtree())) {
      long baseId =
          base().map(Snapshot::id).orElseGet(() -> fence.shownId(slot.volumeId(), qtree()));
      if (baseId != 0) {
        fence.show(slot.volumeId(), qtree(), baseId);
        equalize(baseId);
        showLive();
      }
    }
  }

  @Override
  public void rewind(List<UUID> discard) {
    claim();
    Snapshot base = requireBase();
    slot.host().snapshots().hold(slot.volumeId(), base.id(), holds().holder());
    fence.show(slot.volumeId(), qtree(), base.id());
    equalize(base.id());
    showLive();
    tidy();
  }

  @Override
  public void free() {
    undo();
    if (exists()) {
      showLive();
      engine.forget(slot.volumeId(), qtree());
    }
    setReadOnly(false);
  }

  /** It differs after a transfer that was cut short, a break, or a restore of the volume. */
  private void equalize(long baseId) {
    if (trees().changesSince(slot.volumeId(), qtree(), baseId).findAny().isPresent()) {
      engine.rollBack(slot.volumeId(), qtree(), baseId);
    }
  }

  private boolean has(long snapshotId, Flight.Plan plan) {
    return engine.hasArrived(slot.volumeId(), qtree(), snapshotId, plan.snapshot());
  }

  private Optional<Snapshot> kept(Flight.Plan plan) {
    return named(plan.snapshot().toString());
  }

  private void showLive() {
    if (fence.isShowingSnapshot(slot.volumeId(), qtree())) {
      fence.show(slot.volumeId(), qtree(), 0);
    }
  }

  private Snapshot take(String suffix) {
    String name = SnapshotNames.copyPrefix(slot.id()) + suffix;
    Snapshot snapshot =
        named(suffix).orElseGet(() -> slot.host().snapshots().create(slot.volumeId(), name));
    if (!snapshot.holds().contains(holds().holder())) {
      slot.host().snapshots().hold(slot.volumeId(), snapshot.id(), holds().holder());
    }
    return snapshot;
  }

  private Optional<Snapshot> named(String suffix) {
    String name = SnapshotNames.copyPrefix(slot.id()) + suffix;
    return slot.snapshots().stream().filter(snapshot -> snapshot.name().equals(name)).findFirst();
  }

  private Optional<Snapshot> base() {
    Copy copy = slot.get().copy();
    return copy == null ? named(EMPTY) : slot.snapshot(copy.local());
  }

  private Snapshot requireBase() {
    return base()
        .orElseThrow(
            () ->
                new StoppedException(
                    "the snapshot that kept the last copy has been deleted here;"
                        + " try 'snapmirror resync'"));
  }

  private boolean isReadOnly() {
    return slot.host().settings().get(slot.volumeId()).containsKey(readOnlyKey());
  }

  private void setReadOnly(boolean readOnly) {
    Optional<String> value = Optional.of("mirror").filter(_ -> readOnly);
    Table.set(slot.host().settings(), slot.volumeId(), readOnlyKey(), value);
  }

  private String readOnlyKey() {
    return QtreeFence.READ_ONLY_PREFIX + qtree();
  }

  private boolean exists() {
    return trees().qtree(slot.volumeId(), qtree()).isPresent();
  }

  private int qtree() {
    Relationship relationship = slot.get();
    return relationship.ends().qtree();
  }

  private Trees trees() {
    return new Trees(slot.host());
  }

  private Holds holds() {
    return new Holds(slot.host(), slot.volumeId(), SnapshotNames.destinationHolder(slot.id()));
  }
}
