package cairn.snapshot.command;

import cairn.api.node.Scheduler;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.Volumes;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code snap lock}, {@code snap hold} and {@code snap release}. */
@Component
public final class GuardCommands implements CommandSet {
  private static final Duration LONGEST_LOCK = Duration.ofDays(36_500);
  private static final String DEFAULT_HOLDER = "admin";

  private static final Parameter<String> NAME = Parameter.text("NAME", "A snapshot");
  private static final Parameter<Duration> DURATION =
      Parameter.duration("DURATION", "From now, such as 12h or 30d; it can only be extended");
  private static final Parameter<String> NEW_HOLDER =
      Parameter.text("HOLDER", "Who needs it; the default is " + DEFAULT_HOLDER).optional();
  private static final Parameter<String> HOLDER =
      Parameter.text("HOLDER", "Whose hold to drop; the default is everybody's").optional();

  private final SnapshotStore store;
  private final Scheduler clock;
  private final Lookup lookup;
  private final Parameter<String> volume;

  @Activate
  public GuardCommands(
      @Reference Volumes volumes, @Reference SnapshotStore store, @Reference Scheduler clock) {
    this.store = store;
    this.clock = clock;
    lookup = new Lookup(volumes, store);
    volume = lookup.volumeParameter("A volume");
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("snap lock", "Let nobody delete a snapshot or its volume, for a time")
            .example("snap lock vol0 audit 30d")
            .takes(volume, NAME, DURATION)
            .changes()
            .does(this::lock),
        Command.named("snap hold", "Keep a snapshot from deletion until it is released")
            .example("snap hold vol0 audit backup")
            .takes(volume, NAME, NEW_HOLDER)
            .changes()
            .does(this::hold),
        Command.named("snap release", "Drop a snapshot's holds, but never its lock")
            .example("snap release vol0 audit")
            .takes(volume, NAME, HOLDER)
            .changes()
            .does(this::release));
  }

  private String lock(Invocation call) throws CommandException {
    Lookup.Found found = lookup.snapshot(call.get(volume), call.get(NAME));
    Duration duration = call.get(DURATION);
    if (duration.isZero() || duration.compareTo(LONGEST_LOCK) > 0) {
      throw new CommandException("a lock lasts from 1s to " + LONGEST_LOCK.toDays() + "d");
    }
    Instant until = clock.now().plus(duration).plusSeconds(1).truncatedTo(ChronoUnit.SECONDS);
    store.lock(found.volumeId(), found.snapshot().id(), until);
    return "snapshot " + call.get(NAME) + " is locked until " + until;
  }

  private String hold(Invocation call) throws CommandException {
    Lookup.Found found = lookup.snapshot(call.get(volume), call.get(NAME));
    store.hold(
        found.volumeId(), found.snapshot().id(), call.find(NEW_HOLDER).orElse(DEFAULT_HOLDER));
    return "";
  }

  private String release(Invocation call) throws CommandException {
    Lookup.Found found = lookup.snapshot(call.get(volume), call.get(NAME));
    Snapshot snapshot = found.snapshot();
    Set<String> holders = call.find(HOLDER).map(Set::of).orElse(snapshot.holds());
    Instant until = snapshot.lockedUntil();
    boolean locked = until != null && until.isAfter(clock.now());
    if (holders.isEmpty() || !snapshot.holds().containsAll(holders)) {
      throw new CommandException(
          "snapshot "
              + snapshot.name()
              + " has no hold"
              + call.find(HOLDER).map(holder -> " by " + holder).orElse("")
              + (locked
                  ? "; it is locked until " + until + ", and a lock cannot be released"
                  : ""));
    }
    holders.forEach(holder -> store.release(found.volumeId(), snapshot.id(), holder));
    return locked ? "snapshot " + snapshot.name() + " stays locked until " + until : "";
  }
}
