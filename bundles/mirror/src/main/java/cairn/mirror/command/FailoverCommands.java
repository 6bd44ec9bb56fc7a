package cairn.mirror.command;

import cairn.api.node.Events.Severity;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.Aggregates;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.mirror.destination.Destination;
import cairn.mirror.destination.Resync;
import cairn.mirror.engine.Host;
import cairn.mirror.peer.Connection;
import cairn.mirror.peer.Keyring;
import cairn.mirror.peer.Peer;
import cairn.mirror.protocol.Address;
import cairn.mirror.protocol.Done;
import cairn.mirror.protocol.Place;
import cairn.mirror.protocol.Request;
import cairn.mirror.protocol.Subject;
import cairn.mirror.service.Activity;
import cairn.mirror.service.Job;
import cairn.mirror.service.Mirrors;
import cairn.mirror.state.Outbound;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Slot;
import cairn.mirror.state.Trees;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The commands that change who may write: break, resync, rollback and delete. */
@Component
public final class FailoverCommands implements CommandSet {
  private static final Parameter<String> SOURCE = Words.SOURCE.optional();
  private static final Parameter<String> QTREE = Parameter.text("QTREE", "Such as /vol/vol0/q");
  private static final Parameter<String> SNAPSHOT = Parameter.text("SNAPSHOT", "One of its volume");

  private final Mirrors mirrors;
  private final Host host;
  private final Destination destination;
  private final Words words;
  private final Losses losses;

  @Activate
  public FailoverCommands(@Reference Mirrors mirrors, @Reference Aggregates aggregates) {
    this.mirrors = mirrors;
    host = mirrors.host();
    destination = mirrors.destination();
    words = new Words(mirrors);
    losses = new Losses(host, aggregates);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("snapmirror break", "Make the last complete copy writable")
            .example("snapmirror break copy")
            .takes(words.destination)
            .changes()
            .does(this::breakOff),
        Command.named(
                "snapmirror resync", "Mirror again from the newest common snapshot, either way")
            .example("snapmirror resync -S berlin:copy vol0 -w -f")
            .takes(SOURCE, words.destination, Words.WAIT)
            .destroys(call -> "this " + losses.of(plan(call)))
            .does(this::resync),
        Command.named("snapmirror rollback", "Make one qtree what it was in a snapshot")
            .example("snapmirror rollback /vol/vol0/q monday -f")
            .takes(QTREE, SNAPSHOT)
            .destroys(
                call ->
                    "this discards every change to %s since snapshot %s that no other snapshot has"
                        .formatted(call.get(QTREE), snapshot(call).name()))
            .does(this::rollBack),
        Command.named("snapmirror delete", "End a mirror for good; the copy stays, and is writable")
            .example("snapmirror delete copy -f")
            .takes(words.destination)
            .destroys(
                call ->
                    "this ends the mirror %s and deletes its own snapshots on both sides, so a resync may be impossible"
                        .formatted(words.job(call).slot().place()))
            .does(this::delete));
  }

  private String breakOff(Invocation call) throws IOException {
    Job job = words.job(call);
    Place place = job.slot().place();
    if (job.slot().get().state() == Relationship.State.UNINITIALIZED) {
      throw Destination.noCopyYet(place);
    }
    return job.perform(
        new Activity("received"),
        true,
        _ -> {
          destination.breakOff(job.slot());
          job.giveUp("the mirror was broken off");
          host.events()
              .report(Severity.INFO, "mirror.broken", "The mirror " + place + " was broken off.");
          return place + " is writable";
        });
  }

  private String resync(Invocation call) throws Exception {
    Optional<Slot> known = destination.find(words.place(call));
    Slot slot =
        known.isEmpty()
            ? commit(call)
            : mirrors
                .job(known.get())
                .perform(
                    new Activity("received"),
                    true,
                    _ -> {
                      destination.doChores(known.get());
                      Slot same = commit(call);
                      mirrors.job(same).giveUp("a resync took the transfer's place");
                      return same;
                    });
    Job job = mirrors.job(slot);
    return Waiting.forUpdate(call, job, job::hurry);
  }

  private Slot commit(Invocation call) throws IOException {
    Resync plan = plan(call);
    String loss = losses.of(plan);
    call.progress("this " + loss);
    Slot slot = destination.resync(plan);
    Relationship.Ends ends = plan.relationship().ends();
    String key = mirrors.keyring().source(ends.peer()).map(Peer::key).orElse("");
    mirrors.source().releaseReversed(plan.volumeId(), ends.qtree(), key, ends.source().place());
    host.events().report(Severity.INFO, "mirror.resync", "A resync " + loss + ".");
    return slot;
  }

  private Resync plan(Invocation call) throws IOException {
    Place place = words.place(call);
    Words.Origin origin = call.find(SOURCE).map(Words.Origin::parse).orElseGet(() -> origin(place));
    try (Connection connection = mirrors.dialer().open(origin.peer())) {
      Resync plan =
          destination.planResync(place, origin.peer(), origin.address(), connection.upstream());
      if (destination.find(place).stream()
          .noneMatch(slot -> slot.get().state() == Relationship.State.SNAPMIRRORED)) {
        requireNoMappedLuns(place, plan.volumeId(), plan.relationship().ends().qtree());
      }
      return plan;
    }
  }

  /** A host would go on with its cached metadata, on a disk that has gone back in time. */
  private void requireNoMappedLuns(Place place, long volumeId, int qtree) {
    if (new Trees(host).hasMappedLuns(volumeId, qtree)) {
      throw new StorageException(
          "%s has mapped LUNs; unmap those that 'lun show %s' lists there first"
              .formatted(place, place.volume()));
    }
  }

  /** Its source, or if it has none, its only destination. */
  private Words.Origin origin(Place place) {
    Optional<Relationship.Ends> ends = destination.find(place).map(slot -> slot.get().ends());
    if (ends.isPresent()) {
      return new Words.Origin(ends.get().peer(), ends.get().source());
    }
    List<Outbound> known = StatusCommands.outbound(host, place);
    if (known.size() != 1) {
      throw new StorageException(place + " is no destination; name its source with -S PEER:SOURCE");
    }
    Outbound only = known.getFirst();
    String peer = only.peer().isEmpty() ? "" : Keyring.BY_KEY + only.peer();
    return new Words.Origin(peer, Address.named(only.subject().destination()));
  }

  private String rollBack(Invocation call) throws CommandException, IOException {
    Place place = Place.parse(call.get(QTREE));
    Snapshot snapshot = snapshot(call);
    Trees trees = new Trees(host);
    long volumeId = trees.volume(place.volume()).root().volumeId();
    trees
        .qtree(volumeId, place.qtree())
        .ifPresent(qtree -> requireNoMappedLuns(place, volumeId, qtree.id()));
    Slot slot = destination.rollBack(place, snapshot);
    Job job = mirrors.job(slot);
    try {
      job.perform(
          new Activity("received"),
          false,
          _ -> {
            destination.doChores(slot);
            return "";
          });
    } catch (IOException | StorageException failure) {
      // The once-a-second look at every relationship may have got there first.
      if (slot.find().isPresent()) {
        throw failure;
      }
    }
    String message =
        "Qtree %s was rolled back to snapshot %s.".formatted(place, call.get(SNAPSHOT));
    host.events().report(Severity.INFO, "mirror.rollback", message);
    return "";
  }

  private Snapshot snapshot(Invocation call) throws CommandException {
    Place place = Place.parse(call.get(QTREE));
    if (!place.isQtree()) {
      throw new CommandException(place + " is a volume; see 'snap restore'");
    }
    VolumeInfo volume = new Trees(host).volume(place.volume());
    String name = call.get(SNAPSHOT);
    return host.snapshots().list(volume.root().volumeId()).stream()
        .filter(snapshot -> snapshot.name().equals(name))
        .findAny()
        .orElseThrow(
            () -> new CommandException("volume " + volume.name() + " has no snapshot " + name));
  }

  private String delete(Invocation call) throws IOException {
    Job job = words.job(call);
    return job.perform(
        new Activity("received"),
        true,
        upstream -> {
          Subject subject = job.slot().subject();
          destination.delete(job.slot());
          job.giveUp("the mirror was deleted");
          try {
            upstream.call(new Request.Release(subject), Done.class);
            return "";
          } catch (IOException | StorageException _) {
            return "the source was not reached; to free its snapshots, run there: snapmirror release %s %s"
                .formatted(subject.source().place(), subject.id());
          }
        });
  }
}
