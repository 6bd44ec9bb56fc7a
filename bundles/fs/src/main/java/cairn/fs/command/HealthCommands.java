package cairn.fs.command;

import cairn.api.raid.ArrayStatus;
import cairn.api.raid.RaidLevel;
import cairn.api.raid.RaidService;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.storage.AggregateInfo;
import cairn.api.storage.Aggregates;
import cairn.api.storage.Volumes;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code aggr status} and {@code sysconfig -r}. */
@Component
public final class HealthCommands implements CommandSet {
  private static final Parameter<Boolean> RAID =
      Parameter.toggle("-r", "Show the RAID layout, which is also the default");

  private record Status(
      String name,
      ArrayStatus.State state,
      @Nullable RaidLevel raid,
      @Nullable Integer disks,
      long totalBytes,
      long usedBytes,
      long availableBytes,
      List<String> work,
      @Nullable String problem) {}

  private record Place(
      @Nullable String aggregate,
      @Nullable RaidLevel raid,
      @Nullable Integer group,
      @Nullable String role,
      @Nullable String disk,
      @Nullable Long sizeBytes,
      ArrayStatus.Health state) {}

  private final Lookup lookup;
  private final RaidService raid;
  private final Parameter<String> name;

  @Activate
  public HealthCommands(
      @Reference Aggregates aggregates, @Reference Volumes volumes, @Reference RaidService raid) {
    this.raid = raid;
    lookup = new Lookup(aggregates, volumes);
    name = Parameter.text("NAME", "Only this one").optional().completing(lookup::aggregateNames);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("aggr status", "Show each aggregate's state, and any rebuild or scrub")
            .example("aggr status aggr0")
            .takes(name)
            .lists(Status.class, this::statuses),
        Command.named("sysconfig", "Show each disk's place in its RAID group, and the spares")
            .example("sysconfig -r")
            .takes(RAID)
            .lists(Place.class, _ -> places()));
  }

  private List<Status> statuses(Invocation call) throws CommandException {
    return lookup.oneOrAllAggregates(call.find(name)).stream().map(HealthCommands::status).toList();
  }

  /** An aggregate that does not serve has failed, however healthy its disks are. */
  private static Status status(AggregateInfo aggregate) {
    ArrayStatus array = aggregate.raid();
    return new Status(
        aggregate.name(),
        array == null || aggregate.problem() != null ? ArrayStatus.State.FAILED : array.state(),
        array == null ? null : array.level(),
        array == null ? null : array.members().size(),
        aggregate.totalBytes(),
        aggregate.usedBytes(),
        aggregate.availableBytes(),
        Progress.of(aggregate),
        aggregate.problem());
  }

  private List<Place> places() {
    List<Place> places = new ArrayList<>();
    for (AggregateInfo aggregate : lookup.aggregates().list()) {
      ArrayStatus array = aggregate.raid();
      if (array == null) {
        places.add(
            new Place(aggregate.name(), null, null, null, null, null, ArrayStatus.Health.FAILED));
        continue;
      }
      for (ArrayStatus.Member member : array.members()) {
        places.add(
            new Place(
                aggregate.name(),
                array.level(),
                member.group(),
                member.role().name().toLowerCase(Locale.ROOT),
                member.disk(),
                member.sizeBytes(),
                member.health()));
      }
    }
    for (String spare : raid.spares()) {
      places.add(new Place(null, null, null, "spare", spare, null, ArrayStatus.Health.ONLINE));
    }
    return places;
  }
}
