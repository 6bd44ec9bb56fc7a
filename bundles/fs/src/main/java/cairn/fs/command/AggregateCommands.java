package cairn.fs.command;

import cairn.api.raid.ArrayStatus;
import cairn.api.raid.RaidLevel;
import cairn.api.raid.RaidService;
import cairn.api.raid.ScrubResult;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.shell.Sizes;
import cairn.api.storage.AggregateInfo;
import cairn.api.storage.Aggregates;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The {@code aggr} commands that change something, and {@code sync}. */
@Component
public final class AggregateCommands implements CommandSet {
  private static final Parameter<String> NEW_NAME = Parameter.text("NAME", "A name for it");
  private static final Parameter<String> LEVEL =
      Parameter.choice(
              "LEVEL",
              "Survives the loss of 2 (the default), 1 or 0 disks",
              "raid_dp",
              "raid4",
              "raid0")
          .after("-t")
          .optional();
  private static final Parameter<Boolean> FORCE =
      Parameter.toggle("-f", "Take a disk even if it holds foreign data, which is destroyed");
  private static final Parameter<Boolean> WAIT =
      Parameter.toggle("-w", "Wait for the end, showing progress");

  private final Aggregates aggregates;
  private final Lookup lookup;
  private final Parameter<String> name;
  private final Parameter<String> disks;

  @Activate
  public AggregateCommands(
      @Reference Aggregates aggregates, @Reference Volumes volumes, @Reference RaidService raid) {
    this.aggregates = aggregates;
    lookup = new Lookup(aggregates, volumes);
    name = Parameter.text("NAME", "An aggregate").completing(lookup::aggregateNames);
    disks = Parameter.text("DISK", "Spare disks").after("-d").repeated().completing(raid::spares);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("sync", "Take a consistency point now").changes().does(_ -> sync()),
        Command.named("aggr create", "Make an aggregate from spare disks")
            .example("aggr create aggr1 -t raid4 -d d7 d8 d9")
            .takes(NEW_NAME, LEVEL, disks, FORCE)
            .changes()
            .does(this::create),
        Command.named("aggr add", "Add spare disks to an aggregate while it serves")
            .example("aggr add aggr0 -d d7 d8")
            .takes(name, disks, FORCE, WAIT)
            .changes()
            .does(this::add),
        Command.named("aggr scrub", "Read every block in use, and repair what is damaged")
            .example("aggr scrub aggr0 -w")
            .takes(name, WAIT)
            .changes()
            .shows(Object.class, this::scrub),
        Command.named("aggr online", "Try again to start an aggregate that does not serve")
            .example("aggr online aggr0")
            .takes(name)
            .changes()
            .does(call -> online(call, false)),
        Command.named(
                "aggr online --discard-log",
                "Start an aggregate whose log is lost, at its last consistency point")
            .example("aggr online aggr0 --discard-log -f")
            .takes(name)
            .destroys(this::discardWarning)
            .does(call -> online(call, true)),
        Command.named("aggr destroy", "Turn the disks of an empty or failed aggregate into spares")
            .example("aggr destroy aggr1 -f")
            .takes(name)
            .destroys(this::destroyWarning)
            .does(this::destroy));
  }

  private String sync() {
    aggregates.sync();
    return "";
  }

  private String create(Invocation call) throws CommandException {
    var level = RaidLevel.valueOf(call.find(LEVEL).orElse("raid_dp").toUpperCase(Locale.ROOT));
    aggregates.create(call.get(NEW_NAME), level, call.all(disks), call.has(FORCE));
    return size(call.get(NEW_NAME));
  }

  private String add(Invocation call) throws CommandException {
    String target = lookup.aggregate(call.get(name)).name();
    aggregates.add(target, call.all(disks), call.has(FORCE));
    if (call.has(WAIT)) {
      Progress.follow(call, lookup, target, aggregate -> !isGrowing(aggregate));
    }
    return isGrowing(lookup.aggregate(target))
        ? "The disks are joining " + target + "; 'aggr status' shows the progress."
        : size(target);
  }

  private static boolean isGrowing(AggregateInfo aggregate) {
    ArrayStatus raid = aggregate.raid();
    return raid != null
        && raid.state() != ArrayStatus.State.FAILED
        && raid.members().stream().anyMatch(disk -> disk.health() == ArrayStatus.Health.JOINING);
  }

  private String size(String target) throws CommandException {
    return target + " has room for " + Sizes.format(lookup.aggregate(target).totalBytes()) + ".";
  }

  private Object scrub(Invocation call) throws CommandException {
    String target = lookup.aggregate(call.get(name)).name();
    CompletableFuture<ScrubResult> scrub = aggregates.scrub(target);
    if (!call.has(WAIT) && !scrub.isCompletedExceptionally()) {
      return "Scrubbing " + target + "; 'aggr status' shows the progress, and 'events' the result.";
    }
    Progress.follow(call, lookup, target, _ -> scrub.isDone());
    ScrubResult result = scrub.join();
    if (result.lostBlocks() > 0) {
      throw new CommandException(
          "%d blocks of %s are beyond repair and %d were repaired; 'events' names the files"
              .formatted(result.lostBlocks(), target, result.repairedBlocks()));
    }
    return result;
  }

  private String discardWarning(Invocation call) throws CommandException {
    AggregateInfo aggregate = lookup.aggregate(call.get(name));
    if (aggregate.problem() == null) {
      throw new CommandException(aggregate.name() + " serves already, and its log is sound");
    }
    return "this gives up what was written to "
        + aggregate.name()
        + " after the last consistency point that its attached disks have";
  }

  private String online(Invocation call, boolean discardLog) throws CommandException {
    aggregates.online(lookup.aggregate(call.get(name)).name(), discardLog);
    return "";
  }

  private String destroyWarning(Invocation call) throws CommandException {
    AggregateInfo aggregate = lookup.aggregate(call.get(name));
    if (aggregate.problem() != null) {
      return "this destroys aggregate " + aggregate.name() + " and every volume on it";
    }
    List<String> held =
        lookup.volumes().list().stream()
            .filter(volume -> volume.aggregate().equals(aggregate.name()))
            .map(VolumeInfo::name)
            .toList();
    if (!held.isEmpty()) {
      throw new CommandException(
          aggregate.name() + " holds volumes; first destroy " + String.join(", ", held));
    }
    return "this destroys aggregate " + aggregate.name();
  }

  private String destroy(Invocation call) throws CommandException {
    aggregates.destroy(lookup.aggregate(call.get(name)).name());
    return "";
  }
}
