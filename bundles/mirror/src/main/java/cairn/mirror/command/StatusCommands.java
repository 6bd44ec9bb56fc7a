package cairn.mirror.command;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.shell.Sizes;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.Qtrees.Qtree;
import cairn.mirror.engine.Host;
import cairn.mirror.protocol.Place;
import cairn.mirror.protocol.Subject;
import cairn.mirror.service.Activity;
import cairn.mirror.service.Failure;
import cairn.mirror.service.Job;
import cairn.mirror.service.LagWatch;
import cairn.mirror.service.Mirrors;
import cairn.mirror.state.Outbound;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Slot;
import cairn.mirror.state.SnapshotNames;
import cairn.mirror.state.Trees;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** What each end knows of its mirrors, and how a source lets go of one. */
@Component
public final class StatusCommands implements CommandSet {
  private static final Parameter<String> SOURCE =
      Parameter.text("SOURCE", "A volume or a qtree here");
  private static final Parameter<String> WHICH =
      Parameter.text("DEST|ID", "As 'snapmirror destinations' shows it");

  private enum Status {
    IDLE,
    TRANSFERRING,
    RETRYING
  }

  private record Row(
      String source,
      String destination,
      String state,
      Status status,
      @Nullable Long lagSeconds,
      @Nullable String progress) {}

  private record Details(
      String source,
      String destination,
      String state,
      @Nullable String snapshot,
      @Nullable Duration lag,
      @Nullable Duration interval,
      Duration alert,
      @Nullable Long throttleBytesPerSecond,
      @Nullable Long doneBytes,
      @Nullable Long expectedBytes,
      @Nullable Duration estimate,
      @Nullable Long lastTransferBytes,
      @Nullable Duration lastTransfer,
      @Nullable String error) {}

  private record Served(
      String source, String destination, String id, @Nullable Long lagSeconds, List<String> held) {}

  private final Mirrors mirrors;
  private final Host host;
  private final Words words;
  private final Parameter<String> anyDestination;

  @Activate
  public StatusCommands(@Reference Mirrors mirrors) {
    this.mirrors = mirrors;
    host = mirrors.host();
    words = new Words(mirrors);
    anyDestination = words.destination.optional();
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("snapmirror status", "Show the mirrors whose destination is here")
            .takes(anyDestination)
            .lists(Row.class, this::status),
        Command.named("snapmirror show", "Show one mirror's settings and its last transfer")
            .example("snapmirror show copy")
            .takes(words.destination)
            .shows(Details.class, call -> details(words.job(call))),
        Command.named("snapmirror destinations", "Show the mirrors whose source is here")
            .lists(Served.class, _ -> served()),
        Command.named("snapmirror release", "On a source, forget a destination that is gone")
            .example("snapmirror release vol0 copy -f")
            .takes(SOURCE, WHICH)
            .destroys(
                call ->
                    "this deletes the snapshots kept for %s, which may then have to start from nothing"
                        .formatted(chosen(call).subject().destination()))
            .does(this::release));
  }

  /** A qtree that has been removed is known by the name that it had. */
  static List<Outbound> outbound(Host host, Place source) {
    Trees trees = new Trees(host);
    long volumeId = trees.volume(source.volume()).root().volumeId();
    int qtree =
        source.isQtree() ? trees.qtree(volumeId, source.qtree()).map(Qtree::id).orElse(-1) : 0;
    return Outbound.table(host.settings()).list(volumeId).stream()
        .filter(
            known ->
                known.subject().source().qtree() == qtree
                    || known.subject().source().place().qtree().equals(source.qtree()))
        .toList();
  }

  private List<Row> status(Invocation call) {
    List<Slot> slots =
        call.find(anyDestination)
            .map(text -> List.of(mirrors.destination().require(Place.parse(text))))
            .orElseGet(mirrors::slots);
    return slots.stream().map(mirrors::job).map(this::row).toList();
  }

  private Row row(Job job) {
    // In this order, so that a mirror is never idle with a state from before its transfer.
    boolean owed = job.slot().get().work().needsSource();
    Optional<Activity> activity = job.activity();
    Optional<Failure> failure = job.failure();
    Relationship relationship = job.slot().get();
    boolean moving = activity.filter(some -> some.progress().receivedBytes() > 0).isPresent();
    Status status;
    String progress;
    if (failure.isPresent() && !moving) {
      boolean stopped = failure.get().kind() == Failure.Kind.STOPPED;
      status = !stopped ? Status.RETRYING : owed ? Status.TRANSFERRING : Status.IDLE;
      progress = (stopped ? "stopped: " : "") + failure.get().reason();
    } else if (activity.isPresent() || owed) {
      status = Status.TRANSFERRING;
      progress = activity.map(Activity::describe).orElse("waiting for its turn");
    } else {
      status = Status.IDLE;
      progress =
          job.last()
              .map(last -> "last received " + Sizes.format(last.receivedBytes()))
              .orElse(null);
    }
    Long lagSeconds = LagWatch.lag(host, relationship).map(Duration::toSeconds).orElse(null);
    String place = job.slot().place().toString();
    return new Row(source(relationship), place, state(relationship), status, lagSeconds, progress);
  }

  private Details details(Job job) {
    Slot slot = job.slot();
    Relationship relationship = slot.get();
    long intervalSeconds = relationship.policy().intervalSeconds();
    long kibPerSecond = relationship.policy().kibPerSecond();
    Optional<Activity> activity = job.activity();
    return new Details(
        source(relationship),
        slot.place().toString(),
        state(relationship),
        Optional.ofNullable(relationship.copy())
            .flatMap(copy -> slot.snapshot(copy.local()))
            .map(Snapshot::name)
            .orElse(null),
        LagWatch.lag(host, relationship).orElse(null),
        intervalSeconds == 0 ? null : Duration.ofSeconds(intervalSeconds),
        Duration.ofSeconds(relationship.policy().alertSeconds()),
        kibPerSecond == 0 ? null : kibPerSecond << 10,
        activity.map(some -> some.progress().doneBytes()).orElse(null),
        activity.map(some -> some.progress().expectedBytes()).orElse(null),
        activity.flatMap(Activity::estimate).orElse(null),
        job.last().map(Job.Outcome::receivedBytes).orElse(null),
        job.last().map(Job.Outcome::took).orElse(null),
        job.failure().map(Failure::reason).orElse(null));
  }

  private String source(Relationship relationship) {
    return mirrors.dialer().prefix(relationship.ends().peer())
        + relationship.ends().source().place();
  }

  private static String state(Relationship relationship) {
    return relationship.state().name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private List<Served> served() {
    return host.volumes().list().stream()
        .flatMap(volume -> Outbound.table(host.settings()).list(volume.root().volumeId()).stream())
        .map(this::served)
        .toList();
  }

  private Served served(Outbound known) {
    Subject subject = known.subject();
    String holder = SnapshotNames.sourceHolder(subject.id());
    return new Served(
        subject.source().place().toString(),
        prefix(known) + subject.destination(),
        subject.id(),
        LagWatch.lag(host, known).map(Duration::toSeconds).orElse(null),
        host.snapshots().list(subject.source().volumeId()).stream()
            .filter(snapshot -> snapshot.holds().contains(holder))
            .map(Snapshot::name)
            .toList());
  }

  private String prefix(Outbound known) {
    return known.peer().isEmpty()
        ? ""
        : mirrors.keyring().destinations().getOrDefault(known.peer(), "?") + ":";
  }

  private Outbound chosen(Invocation call) throws CommandException {
    String which = call.get(WHICH);
    List<Outbound> matches =
        outbound(host, Place.parse(call.get(SOURCE))).stream()
            .filter(
                known -> {
                  String name = known.subject().destination().toString();
                  return List.of(known.subject().id(), name, prefix(known) + name).contains(which);
                })
            .toList();
    if (matches.size() != 1) {
      throw new CommandException(
          "%s has %s destination called %s; 'snapmirror destinations' shows the id of each"
              .formatted(call.get(SOURCE), matches.isEmpty() ? "no" : "more than one", which));
    }
    return matches.getFirst();
  }

  private String release(Invocation call) throws CommandException {
    Subject subject = chosen(call).subject();
    mirrors.source().release(subject.source().volumeId(), subject.id());
    return "";
  }
}
