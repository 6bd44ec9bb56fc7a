package cairn.fs.command;

import cairn.api.fs.Handle;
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
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code inodepath}. */
@Component
public final class InodeCommands implements CommandSet {
  private static final Parameter<Long> INODE = Parameter.number("INODE", "An inode's number");
  private static final Parameter<Boolean> ALL =
      Parameter.toggle("-a", "Show every hard link, and not only the primary name");
  private static final Parameter<String> SNAPSHOT =
      Parameter.text("SNAPSHOT", "Show the path that it has there").after("-s").optional();

  private record Name(long inode, String path) {}

  private final Lookup lookup;
  private final SnapshotStore snapshots;
  private final Parameter<String> volume;

  @Activate
  public InodeCommands(
      @Reference Aggregates aggregates,
      @Reference Volumes volumes,
      @Reference SnapshotStore snapshots) {
    this.snapshots = snapshots;
    lookup = new Lookup(aggregates, volumes);
    volume = Parameter.text("VOL", "Its volume").after("-v").completing(lookup::volumeNames);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("inodepath", "Show the path of an inode")
            .example("inodepath -v vol0 -a 1234")
            .takes(volume, ALL, SNAPSHOT, INODE)
            .lists(Name.class, this::names));
  }

  private List<Name> names(Invocation call) throws CommandException {
    VolumeInfo info = lookup.volume(call.get(volume));
    long inode = call.get(INODE);
    List<String> paths =
        call.has(SNAPSHOT)
            ? snapshots.paths(
                info.root().volumeId(), snapshotId(info, call.get(SNAPSHOT)), Handle.inodeOf(inode))
            : lookup.volumes().paths(info.name(), inode);
    if (paths.isEmpty()) {
      throw new CommandException("inode " + inode + " of " + info.name() + " has no name");
    }
    return paths.stream()
        .limit(call.has(ALL) ? paths.size() : 1)
        .map(path -> new Name(inode, path))
        .toList();
  }

  private long snapshotId(VolumeInfo info, String name) throws CommandException {
    return snapshots.list(info.root().volumeId()).stream()
        .filter(snapshot -> snapshot.name().equals(name))
        .findFirst()
        .orElseThrow(
            () -> new CommandException("volume " + info.name() + " has no snapshot " + name))
        .id();
  }
}
