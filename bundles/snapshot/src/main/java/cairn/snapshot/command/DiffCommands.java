package cairn.snapshot.command;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.Aggregates;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.util.List;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code snap diff}. */
@Component
public final class DiffCommands implements CommandSet {
  private static final Parameter<String> OLD = Parameter.text("OLD", "A snapshot");
  private static final Parameter<String> NEW =
      Parameter.text("NEW", "Another; the default is the volume as it is now").optional();

  private final Aggregates aggregates;
  private final Lookup lookup;
  private final Parameter<String> volume;

  @Activate
  public DiffCommands(
      @Reference Aggregates aggregates,
      @Reference Volumes volumes,
      @Reference SnapshotStore store) {
    this.aggregates = aggregates;
    lookup = new Lookup(volumes, store);
    volume = lookup.volumeParameter("A volume");
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("snap diff", "Show the paths that changed since a snapshot")
            .example("snap diff vol0 monday tuesday")
            .takes(volume, OLD, NEW)
            .streams(PathDiff.Row.class, this::diff));
  }

  private Stream<PathDiff.Row> diff(Invocation call) throws CommandException {
    VolumeInfo info = lookup.onlineVolume(call.get(volume));
    long beforeId = lookup.snapshot(info, call.get(OLD)).id();
    long afterId = call.has(NEW) ? lookup.snapshot(info, call.get(NEW)).id() : SnapshotStore.LIVE;
    if (afterId == SnapshotStore.LIVE) {
      aggregates.sync(info.aggregate());
    }
    return new PathDiff(lookup.store(), info.root().volumeId(), beforeId, afterId).rows();
  }
}
