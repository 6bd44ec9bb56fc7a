package cairn.mirror.destination;

import cairn.api.fs.FileException;
import cairn.api.mirror.QtreeFence;
import cairn.api.mirror.VolumeReceiver;
import cairn.api.node.Events;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.Qtrees.Qtree;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.mirror.engine.DestinationEngine;
import cairn.mirror.engine.Host;
import cairn.mirror.protocol.Address;
import cairn.mirror.protocol.Answer;
import cairn.mirror.protocol.Catalog;
import cairn.mirror.protocol.Done;
import cairn.mirror.protocol.Link;
import cairn.mirror.protocol.Mark;
import cairn.mirror.protocol.Place;
import cairn.mirror.protocol.Request;
import cairn.mirror.protocol.Subject;
import cairn.mirror.protocol.Upstream;
import cairn.mirror.state.Holds;
import cairn.mirror.state.Policy;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Relationship.Copy;
import cairn.mirror.state.Relationship.Ends;
import cairn.mirror.state.Relationship.State;
import cairn.mirror.state.Slot;
import cairn.mirror.state.SnapshotNames;
import cairn.mirror.state.Trees;
import cairn.mirror.state.Work;
import cairn.mirror.state.Work.Chore;
import cairn.mirror.stream.BadStreamException;
import cairn.mirror.stream.Frame;
import cairn.mirror.stream.FrameTypes;
import cairn.mirror.verify.Comparison;
import cairn.mirror.verify.Verdict;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;

/**
 * All that can be done to a destination. Trouble with the link or the stream is an {@link
 * IOException}, and a refusal is a {@link StorageException} or a {@link StoppedException}.
 */
public final class Destination {
  private final Host host;
  private final VolumeReceiver receiver;
  private final QtreeFence fence;
  private final DestinationEngine qtrees;
  private final Trees trees;

  public Destination(
      Host host, VolumeReceiver receiver, QtreeFence fence, DestinationEngine qtrees) {
    this.host = host;
    this.receiver = receiver;
    this.fence = fence;
    this.qtrees = qtrees;
    trees = new Trees(host);
  }

  public static StorageException noCopyYet(Place place) {
    return new StorageException(
        place
            + " has no complete copy yet; 'snapmirror update' makes one, and 'snapmirror delete' gives up");
  }

  /** A qtree that was renamed after a break is found under both names, and so has no second. */
  public Optional<Slot> find(Place place) {
    List<Slot> slots =
        host.volumes().find(place.volume()).stream()
            .flatMap(volume -> Slot.in(host, volume.root().volumeId()).stream())
            .toList();
    Predicate<Slot> named = slot -> slot.get().ends().qtreeName().equals(place.qtree());
    return slots.stream()
        .filter(slot -> place.isQtree() && isNowAt(slot, place))
        .findFirst()
        .or(() -> slots.stream().filter(named).findFirst());
  }

  private boolean isNowAt(Slot slot, Place place) {
    int qtree = slot.get().ends().qtree();
    return slot.volume().online()
        && trees.qtree(slot.volumeId(), place.qtree()).filter(q -> q.id() == qtree).isPresent();
  }

  public Slot require(Place place) {
    trees.volume(place.volume());
    return find(place)
        .orElseThrow(
            () -> new StorageException(place + " is no destination; see 'snapmirror status'"));
  }

  /** Asks what a source has, and changes nothing on either side. */
  public Catalog survey(Place place, Address source, Upstream upstream) throws IOException {
    requireSameKind(place, source);
    var subject = new Subject(Subject.newId(), source, place, Policy.NONE.alertSeconds());
    return upstream.call(new Request.Survey(subject, false, true, List.of()), Catalog.class);
  }

  /** Makes a relationship that has copied nothing yet. The destination must have no files. */
  public synchronized Slot create(Place place, String peer, Address source, Policy policy) {
    requireSameKind(place, source);
    VolumeInfo volume = trees.volume(place.volume());
    long volumeId = volume.root().volumeId();
    if (find(place).isPresent()) {
      throw new StorageException(
          place + " is a destination already; see 'snapmirror update', 'resync' and 'delete'");
    }
    if (source.volumeId() == volumeId && source.place().equals(place)) {
      throw new StorageException(place + " cannot be its own source");
    }
    (place.isQtree() ? Vacancy.ofQtree(host, volume, place) : Vacancy.ofVolume(host, volume))
        .ifPresent(Vacancy::stop);
    int qtree =
        !place.isQtree()
            ? 0
            : trees
                .qtree(volumeId, place.qtree())
                .orElseGet(() -> host.qtrees().create(volumeId, place.qtree()))
                .id();
    Slot slot = new Slot(host, volumeId, Subject.newId());
    var ends = new Ends(peer, source, place.qtree(), qtree);
    slot.put(new Relationship(slot.id(), ends, policy, State.UNINITIALIZED, null, Work.NONE));
    landing(slot).claim();
    return slot;
  }

  /** Notes that an update is wanted. It may be called while one runs. */
  public void request(Slot slot) {
    if (slot.get().state() == State.BROKEN_OFF) {
      throw new StorageException(slot.place() + " is broken off; see 'snapmirror resync'");
    }
    slot.changeWork(Work::withRequest);
  }

  /** Finishes what was cut short, and then makes the copy as new as the source is now. */
  public void update(Slot slot, Link link, Progress progress) throws IOException {
    request(slot);
    resume(slot, link.upstream(), progress);
  }

  /** Does all that is owed, and no more. */
  public void resume(Slot slot, Upstream upstream, Progress progress) throws IOException {
    doChores(slot);
    if (slot.find().filter(relationship -> relationship.work().needsSource()).isPresent()) {
      try {
        new Update(slot, landing(slot), upstream, progress).run();
      } catch (StoppedException stopped) {
        slot.changeWork(work -> work.withTarget(null, work.requested()));
        throw stopped;
      }
    }
  }

  /** Has the source let go of a snapshot that is no longer in flight. */
  public void settle(Slot slot, Upstream upstream) throws IOException {
    new Update(slot, landing(slot), upstream, new Progress()).settle();
  }

  /** Gives up the update that is owed, and what has arrived of it. */
  public void abort(Slot slot) {
    landOrLetGo(slot);
    doChores(slot);
    if (slot.get().state() != State.BROKEN_OFF) {
      order(slot, slot.get().state(), Chore.UNDO);
    }
  }

  /** Makes the last complete copy writable. The source is not needed. */
  public void breakOff(Slot slot) {
    landOrLetGo(slot);
    doChores(slot);
    if (slot.get().state() == State.UNINITIALIZED) {
      throw noCopyYet(slot.place());
    }
    order(slot, State.BROKEN_OFF, Chore.FREE);
  }

  /** Makes the destination writable, and forgets that it was one. Its files stay. */
  public void delete(Slot slot) {
    landOrLetGo(slot);
    order(slot, State.BROKEN_OFF, Chore.FORGET);
  }

  /** Works out how to make a place a mirror of a source again, or for the first time. */
  public Resync planResync(Place place, String peer, Address source, Upstream upstream)
      throws IOException {
    VolumeInfo volume = trees.volume(place.volume());
    long volumeId = volume.root().volumeId();
    int qtree = place.isQtree() ? writableQtree(volume, place).id() : 0;
    if (qtree == 0 && Slot.in(host, volumeId).stream().anyMatch(Destination::isActiveQtree)) {
      throw new StorageException(place + " has qtrees that are destinations; break those first");
    }
    Catalog catalog = survey(place, source, upstream);
    Address upstreamOfSource = catalog.upstream();
    if (catalog.source().isAt(volumeId, qtree)) {
      throw new StorageException(place + " cannot be its own source");
    }
    if (upstreamOfSource != null && upstreamOfSource.isAt(volumeId, qtree)) {
      throw new StorageException(
          "the source is still a mirror of " + place + "; run 'snapmirror break' there first");
    }
    var ends = new Ends(peer, catalog.source(), place.qtree(), qtree);
    Optional<Relationship> old = find(place).map(Slot::get);
    var draft =
        new Relationship(
            old.map(Relationship::id).orElseGet(Subject::newId),
            ends,
            old.map(Relationship::policy).orElse(Policy.NONE),
            State.SNAPMIRRORED,
            old.filter(was -> was.ends().qtree() == qtree).map(Relationship::copy).orElse(null),
            Work.NONE);
    boolean sameSource =
        old.map(was -> was.ends().source())
            .filter(was -> catalog.source().isAt(was.volumeId(), was.qtree()))
            .isPresent();
    Resync plan = Resync.plan(host, volume, draft, sameSource, catalog);
    return plan.keptBy(seen(volumeId, qtree, plan.common()));
  }

  /** Commits to a resync. {@link #resume} then discards, and fetches what is new. */
  public Slot resync(Resync plan) {
    Slot slot = new Slot(host, plan.volumeId(), plan.relationship().id());
    slot.put(plan.relationship());
    // At once, so that no write is acknowledged and then discarded.
    landing(slot).claim();
    host.snapshots()
        .hold(plan.volumeId(), plan.common().id(), SnapshotNames.destinationHolder(slot.id()));
    return slot;
  }

  /**
   * Commits to making a qtree what a snapshot of its own volume has. It is a mirror of itself until
   * {@link #doChores} has done that, so a restart finishes it.
   */
  public synchronized Slot rollBack(Place place, Snapshot snapshot) {
    VolumeInfo volume = trees.volume(place.volume());
    Qtree qtree = writableQtree(volume, place);
    if (find(place).isPresent()) {
      throw new StorageException(place + " is a destination; see 'snapmirror resync' and 'delete'");
    }
    if (!trees.exists(Trees.inSnapshot(qtree.root(), snapshot.id()))) {
      throw new StorageException("snapshot " + snapshot.name() + " does not have qtree " + place);
    }
    Slot slot = new Slot(host, volume.root().volumeId(), Subject.newId());
    var ends =
        new Ends("", new Address(place, slot.volumeId(), qtree.id()), place.qtree(), qtree.id());
    UUID uuid = seen(slot.volumeId(), qtree.id(), snapshot).uuid();
    var copy =
        new Copy(uuid, uuid, new Mark(uuid, qtree.id()), snapshot.created().toEpochMilli(), true);
    Work work = Work.of(Chore.ROLL_BACK, List.of());
    slot.put(new Relationship(slot.id(), ends, Policy.NONE, State.SNAPMIRRORED, copy, work));
    return slot;
  }

  /** Compares what clients see here with the snapshot that it should equal. */
  public Verdict verify(Slot slot, Upstream upstream, Progress progress) throws IOException {
    doChores(slot);
    Relationship relationship = slot.get();
    Copy copy = relationship.copy();
    if (copy == null) {
      throw noCopyYet(slot.place());
    }
    VolumeInfo volume = slot.volume();
    String path = relationship.isQtree() ? slot.place().toString() : "/vol/" + volume.name();
    var comparison = new Comparison(host, trees.top(volume, relationship.ends().qtree()), path);
    progress.expect(relationship.isQtree() ? 0 : volume.usedBytes() - volume.snapshotBytes());
    try (Answer answer = upstream.ask(new Request.Digest(slot.subject(), copy.snapshot()))) {
      answer.message(Done.class);
      for (Frame frame = answer.next(); frame != null; frame = answer.next()) {
        if (frame.type() == FrameTypes.DIGESTS) {
          comparison.accept(frame.data());
        }
        progress.add(comparison.verdict().readBytes() - progress.doneBytes());
      }
    } catch (BufferUnderflowException e) {
      throw new BadStreamException("a digest is cut short", e);
    }
    if (!comparison.isComplete()) {
      throw new BadStreamException("the digests end before the tree does");
    }
    return comparison.verdict();
  }

  /** Finishes whatever was ordered and needs no source. */
  public void doChores(Slot slot) {
    Landing landing = landing(slot);
    Update.recover(slot, landing);
    Work work = slot.get().work();
    switch (work.chore()) {
      case NONE -> {
        return;
      }
      case REWIND -> landing.rewind(work.discard());
      case UNDO -> landing.undo();
      case FREE -> landing.free();
      case FORGET, ROLL_BACK -> {
        if (work.chore() == Chore.ROLL_BACK) {
          landing.rewind(List.of());
          slot.changeWork(_ -> Work.of(Chore.FORGET, List.of()));
        }
        landing.free();
        forget(slot);
        return;
      }
    }
    slot.changeWork(Work::withChoreDone);
  }

  /** A qtree that has arrived whole does not need its snapshot in order to be given up. */
  private void landOrLetGo(Slot slot) {
    try {
      Update.recover(slot, landing(slot));
    } catch (StorageException | FileException refusal) {
      if (!slot.get().isQtree()) {
        throw refusal;
      }
      slot.changeWork(work -> work.withFlight(null));
      host.events()
          .report(
              Events.Severity.WARNING,
              "mirror.copy.unkept",
              "No snapshot keeps the newest copy in %s, so the next transfer starts from the one before: %s."
                  .formatted(slot.place(), refusal.getMessage()));
    }
  }

  /** One that was taken during a transfer has the qtree only through another. */
  private Snapshot seen(long volumeId, int qtree, Snapshot snapshot) {
    long id = qtree == 0 ? snapshot.id() : qtrees.seen(volumeId, qtree, snapshot.id());
    return host.snapshots().list(volumeId).stream()
        .filter(other -> other.id() == id)
        .findAny()
        .orElse(snapshot);
  }

  private void order(Slot slot, State state, Chore chore) {
    slot.change(old -> old.with(state).with(Work.of(chore, List.of())));
    doChores(slot);
  }

  private void forget(Slot slot) {
    Holds holds = new Holds(host, slot.volumeId(), SnapshotNames.destinationHolder(slot.id()));
    holds.keepOnly(Set.of());
    holds.sweep(
        snapshot ->
            snapshot.name().startsWith(SnapshotNames.copyPrefix(slot.id()))
                || snapshot.name().startsWith(SnapshotNames.sentPrefix(slot.id())));
    slot.remove();
  }

  private Qtree writableQtree(VolumeInfo volume, Place place) {
    if (volume.mirror()) {
      throw new StorageException("volume " + volume.name() + " is a mirror, and so is read-only");
    }
    return trees
        .qtree(volume.root().volumeId(), place.qtree())
        .orElseThrow(() -> new StorageException("there is no qtree " + place));
  }

  private Landing landing(Slot slot) {
    return slot.get().isQtree()
        ? new QtreeLanding(slot, fence, qtrees)
        : new VolumeLanding(slot, receiver, fence, qtrees);
  }

  private static boolean isActiveQtree(Slot slot) {
    return slot.get().isQtree() && slot.get().state() != State.BROKEN_OFF;
  }

  private static void requireSameKind(Place place, Address source) {
    if (place.isQtree() != source.place().isQtree()) {
      throw new StorageException(
          "a source and its destination are both volumes, such as vol0, or both qtrees, such as"
              + " /vol/vol0/q");
    }
  }
}
