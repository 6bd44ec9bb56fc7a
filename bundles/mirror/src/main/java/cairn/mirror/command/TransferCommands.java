package cairn.mirror.command;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Durations;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.storage.StorageException;
import cairn.mirror.destination.Destination;
import cairn.mirror.peer.Connection;
import cairn.mirror.protocol.Address;
import cairn.mirror.protocol.Place;
import cairn.mirror.service.Activity;
import cairn.mirror.service.Job;
import cairn.mirror.service.Mirrors;
import cairn.mirror.state.Policy;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Slot;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The commands that start, pace and stop transfers. */
@Component
public final class TransferCommands implements CommandSet {
  private static final Duration LONGEST_INTERVAL = Duration.ofDays(366);
  private static final Parameter<Long> RATE =
      Parameter.number("KIB_PER_S", "The most that its transfers send in a second; 0 for no limit");
  private static final Parameter<Long> THROTTLE = RATE.after("-k").optional();
  private static final Parameter<Duration> INTERVAL =
      Parameter.duration("INTERVAL", "From one update to the next, such as 15m; 0s for never");
  private static final Parameter<Duration> LAG =
      Parameter.duration("LAG", "The lag that raises an alert; the default is three intervals")
          .after("-l")
          .optional();

  private final Mirrors mirrors;
  private final Destination destination;
  private final Words words;

  @Activate
  public TransferCommands(@Reference Mirrors mirrors) {
    this.mirrors = mirrors;
    destination = mirrors.destination();
    words = new Words(mirrors);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("snapmirror initialize", "Make an empty volume, or a new qtree, a mirror")
            .example("snapmirror initialize -S paris:vol0 copy -w")
            .takes(Words.SOURCE, words.destination, THROTTLE, Words.WAIT)
            .changes()
            .does(this::initialize),
        Command.named("snapmirror update", "Fetch what has changed at the source, or retry now")
            .example("snapmirror update copy -w")
            .takes(words.destination, THROTTLE, Words.WAIT)
            .changes()
            .does(call -> update(call, words.job(call))),
        Command.named("snapmirror abort", "Stop a transfer, and drop the part that has arrived")
            .example("snapmirror abort copy")
            .takes(words.destination)
            .changes()
            .does(this::abort),
        Command.named("snapmirror sched", "Update a mirror at an interval")
            .example("snapmirror sched copy 15m")
            .takes(words.destination, INTERVAL, LAG)
            .changes()
            .does(this::schedule),
        Command.named("snapmirror throttle", "Limit a mirror's transfers, also the one under way")
            .example("snapmirror throttle copy 10240")
            .takes(words.destination, RATE)
            .changes()
            .does(call -> throttle(words.job(call), call.get(RATE))));
  }

  private String initialize(Invocation call) throws Exception {
    Words.Origin origin = Words.Origin.parse(call.get(Words.SOURCE));
    Place place = words.place(call);
    Policy policy = Policy.NONE.throttled(Words.throttle(call.find(THROTTLE).orElse(0L)));
    Address source;
    try (Connection connection = mirrors.dialer().open(origin.peer())) {
      source = destination.survey(place, origin.address(), connection.upstream()).source();
    }
    Slot slot =
        destination
            .find(place)
            .filter(known -> isUnfinished(known.get(), origin.peer(), source))
            .orElseGet(() -> destination.create(place, origin.peer(), source, policy));
    return update(call, mirrors.job(slot));
  }

  private static boolean isUnfinished(Relationship known, String peer, Address source) {
    return known.state() == Relationship.State.UNINITIALIZED
        && known.ends().peer().equals(peer)
        && known.ends().source().isAt(source.volumeId(), source.qtree());
  }

  private String update(Invocation call, Job job) throws Exception {
    if (call.has(THROTTLE)) {
      throttle(job, call.get(THROTTLE));
    }
    return Waiting.forUpdate(call, job, job::update);
  }

  /** A transfer under way resumes from its last checkpoint, at the new rate. */
  private static String throttle(Job job, long kibPerSecond) throws CommandException, IOException {
    if (job.slot().get().policy().kibPerSecond() != Words.throttle(kibPerSecond)) {
      job.slot().change(old -> old.with(old.policy().throttled(kibPerSecond)));
      if (job.slot().get().work().needsSource()) {
        job.perform(new Activity("received"), true, _ -> "");
      }
    }
    return "";
  }

  private String abort(Invocation call) throws IOException {
    Job job = words.job(call);
    return job.perform(
        new Activity("received"),
        true,
        upstream -> {
          boolean owed = job.slot().get().work().needsSource();
          destination.abort(job.slot());
          job.giveUp("the transfer was aborted");
          try {
            if (owed) {
              destination.settle(job.slot(), upstream);
            }
            return "";
          } catch (IOException | StorageException _) {
            return "the source was not reached, and holds its snapshot until the next update";
          }
        });
  }

  private String schedule(Invocation call) throws CommandException {
    Duration interval = call.get(INTERVAL);
    Duration lag = call.find(LAG).orElse(Duration.ZERO);
    if (interval.compareTo(LONGEST_INTERVAL) > 0 || lag.compareTo(LONGEST_INTERVAL) > 0) {
      throw new CommandException(
          "an interval or a lag is at most " + LONGEST_INTERVAL.toDays() + "d");
    }
    Slot slot = words.job(call).slot();
    slot.change(
        old ->
            old.with(
                new Policy(interval.toSeconds(), lag.toSeconds(), old.policy().kibPerSecond())));
    return "%s is updated %s, and a lag of %s raises an alert"
        .formatted(
            slot.place(),
            interval.isZero() ? "only on request" : "every " + Durations.format(interval),
            Durations.format(Duration.ofSeconds(slot.get().policy().alertSeconds())));
  }
}
