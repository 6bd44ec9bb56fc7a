package cairn.fs.command;

import cairn.api.node.Node;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.shell.Sizes;
import cairn.api.storage.Aggregates;
import cairn.api.storage.FileGuard;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code vol}. */
@Component
public final class VolumeCommands implements CommandSet {
  private static final Parameter<String> NAME = Parameter.text("NAME", "A name for it");
  private static final Parameter<String> NEW = Parameter.text("NEW", "Its new name");
  private static final Parameter<Long> SIZE =
      Parameter.size("SIZE", "The most that it may hold, such as 10g or 1.5t");

  private record Status(
      String name,
      String aggregate,
      String node,
      String state,
      long sizeBytes,
      long usedBytes,
      long files,
      @Nullable String parent) {}

  private final Volumes volumes;
  private final VolumeSettings settings;
  private final Lookup lookup;
  private final String nodeName;
  private final Parameter<String> volume;
  private final Parameter<String> onlyVolume;
  private final Parameter<String> oldVolume;
  private final Parameter<String> aggregate;

  @Activate
  public VolumeCommands(
      @Reference Aggregates aggregates,
      @Reference Volumes volumes,
      @Reference VolumeSettings settings,
      @Reference Node node) {
    this.settings = settings;
    this.volumes = volumes;
    lookup = new Lookup(aggregates, volumes);
    nodeName = node.name();
    volume = Parameter.text("NAME", "A volume").completing(lookup::volumeNames);
    onlyVolume = Parameter.text("NAME", "Only this one").optional().completing(lookup::volumeNames);
    oldVolume = Parameter.text("OLD", "A volume").completing(lookup::volumeNames);
    aggregate =
        Parameter.text("AGGR", "The aggregate that holds it").completing(lookup::aggregateNames);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("vol create", "Make a thin volume, open to no client until it is exported")
            .example("vol create projects aggr0 100g")
            .takes(NAME, aggregate, SIZE)
            .changes()
            .does(this::create),
        Command.named("vol status", "Show the volumes")
            .example("vol status vol0")
            .takes(onlyVolume)
            .lists(Status.class, this::statuses),
        Command.named("vol size", "Grow a volume, or shrink it to no less than it holds")
            .example("vol size projects 1.5t")
            .takes(volume, SIZE)
            .changes()
            .does(this::resize),
        Command.named("vol rename", "Rename a volume")
            .example("vol rename projects archive")
            .takes(oldVolume, NEW)
            .changes()
            .does(this::rename),
        Command.named("vol offline", "Close a volume to its clients")
            .example("vol offline projects")
            .takes(volume)
            .changes()
            .does(call -> setOnline(call, false)),
        Command.named("vol online", "Open a volume to its clients again")
            .example("vol online projects")
            .takes(volume)
            .changes()
            .does(call -> setOnline(call, true)),
        Command.named("vol destroy", "Destroy a volume, with its files and exports")
            .example("vol destroy projects -f")
            .takes(volume)
            .destroys(this::destroyWarning)
            .does(this::destroy));
  }

  private String create(Invocation call) throws CommandException {
    volumes.create(call.get(NAME), lookup.aggregate(call.get(aggregate)).name(), call.get(SIZE));
    return "";
  }

  private List<Status> statuses(Invocation call) throws CommandException {
    return lookup.oneOrAllVolumes(call.find(onlyVolume)).stream().map(this::status).toList();
  }

  private Status status(VolumeInfo info) {
    return new Status(
        info.name(),
        info.aggregate(),
        nodeName,
        info.online() ? "online" : "offline",
        info.sizeBytes(),
        info.usedBytes(),
        info.files(),
        info.parent());
  }

  private String resize(Invocation call) throws CommandException {
    volumes.resize(lookup.volume(call.get(volume)).name(), call.get(SIZE));
    return "";
  }

  private String rename(Invocation call) throws CommandException {
    volumes.rename(lookup.volume(call.get(oldVolume)).name(), call.get(NEW));
    return "";
  }

  private String setOnline(Invocation call, boolean online) throws CommandException {
    volumes.setOnline(lookup.volume(call.get(volume)).name(), online);
    return "";
  }

  private String destroyWarning(Invocation call) throws CommandException {
    VolumeInfo info = lookup.volume(call.get(volume));
    long volumeId = info.root().volumeId();
    boolean mapped = !FileGuard.files(volumeId, settings.get(volumeId)).isEmpty();
    return "this destroys volume %s and the %s in it%s"
        .formatted(
            info.name(),
            Sizes.format(info.usedBytes()),
            mapped ? ", with LUNs that are mapped" : "");
  }

  private String destroy(Invocation call) throws CommandException {
    volumes.destroy(lookup.volume(call.get(volume)).name());
    return "";
  }
}
