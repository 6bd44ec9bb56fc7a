package cairn.snapshot.command;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.snapshot.AggregateSnapshotStore;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import cairn.snapshot.schedule.ScheduledNames;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code snap create}, {@code snap delete} and {@code snap rename}. */
@Component
public final class CatalogCommands implements CommandSet {
  private static final Parameter<Boolean> AGGREGATE = Parameter.toggle("-A", "VOL is an aggregate");
  private static final Parameter<String> NAME = Parameter.text("NAME", "A name for it");
  private static final Parameter<String> NAMES =
      Parameter.text("NAME", "Snapshots; with -A, only one").repeated();
  private static final Parameter<String> OLD = Parameter.text("OLD", "A snapshot");
  private static final Parameter<String> NEW = Parameter.text("NEW", "Its new name");

  private final SnapshotStore store;
  private final AggregateSnapshotStore aggregateStore;
  private final Lookup lookup;
  private final Parameter<String> volume;

  @Activate
  public CatalogCommands(
      @Reference Volumes volumes,
      @Reference SnapshotStore store,
      @Reference AggregateSnapshotStore aggregateStore) {
    this.store = store;
    this.aggregateStore = aggregateStore;
    lookup = new Lookup(volumes, store);
    volume = lookup.volumeParameter("A volume");
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("snap create", "Take a snapshot of a volume or an aggregate")
            .example("snap create vol0 before-upgrade")
            .takes(AGGREGATE, volume, NAME)
            .changes()
            .does(this::create),
        Command.named("snap delete", "Delete snapshots: all that are named, or none")
            .example("snap delete vol0 before-upgrade -f")
            .takes(AGGREGATE, volume, NAMES)
            .destroys(this::deleteWarning)
            .does(this::delete),
        Command.named("snap rename", "Rename a snapshot; a scheduled one is then kept for good")
            .example("snap rename vol0 hourly.2030-01-31_1400 last-good")
            .takes(volume, OLD, NEW)
            .changes()
            .does(this::rename));
  }

  private String create(Invocation call) throws CommandException {
    if (call.has(AGGREGATE)) {
      aggregateStore.create(call.get(volume), call.get(NAME));
    } else {
      store.create(lookup.volume(call.get(volume)).root().volumeId(), manual(call.get(NAME)));
    }
    return "";
  }

  private String deleteWarning(Invocation call) throws CommandException {
    if (call.has(AGGREGATE)) {
      return "this deletes snapshot "
          + ofAggregate(call).name()
          + " of aggregate "
          + call.get(volume);
    }
    VolumeInfo info = lookup.volume(call.get(volume));
    int count = lookup.ids(info, call.all(NAMES)).size();
    String which = count == 1 ? "snapshot " + call.get(NAMES) : count + " snapshots";
    return "this deletes " + which + " of volume " + info.name();
  }

  private String delete(Invocation call) throws CommandException {
    if (call.has(AGGREGATE)) {
      aggregateStore.delete(call.get(volume), ofAggregate(call).id());
    } else {
      VolumeInfo info = lookup.volume(call.get(volume));
      store.delete(info.root().volumeId(), lookup.ids(info, call.all(NAMES)));
    }
    return "";
  }

  private String rename(Invocation call) throws CommandException {
    Lookup.Found found = lookup.snapshot(call.get(volume), call.get(OLD));
    store.rename(found.volumeId(), found.snapshot().id(), manual(call.get(NEW)));
    return "";
  }

  private Snapshot ofAggregate(Invocation call) throws CommandException {
    if (call.all(NAMES).size() > 1) {
      throw new CommandException("an aggregate's snapshots are deleted one at a time");
    }
    String aggregate = call.get(volume);
    return Lookup.among(aggregateStore.list(aggregate), "aggregate " + aggregate, call.get(NAMES));
  }

  /** Retention knows its own snapshots by their names, so no other may have such a name. */
  private static String manual(String name) throws CommandException {
    if (ScheduledNames.periodOf(name).isPresent()) {
      throw new CommandException("names of the form " + name + " are kept for the schedule");
    }
    return name;
  }
}
