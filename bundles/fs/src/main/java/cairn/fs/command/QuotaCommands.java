package cairn.fs.command;

import cairn.api.fs.VolumePath;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.storage.Aggregates;
import cairn.api.storage.Qtrees;
import cairn.api.storage.Qtrees.Qtree;
import cairn.api.storage.Quotas;
import cairn.api.storage.Quotas.Amount;
import cairn.api.storage.Quotas.Kind;
import cairn.api.storage.Quotas.Quota;
import cairn.api.storage.Quotas.Target;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code qtree} and {@code quota}. */
@Component
public final class QuotaCommands implements CommandSet {
  private static final long MAX_ID = 0xFFFF_FFFFL;
  private static final Parameter<Long> USER =
      Parameter.number("UID", "Limit only this user's files").after("-u").optional();
  private static final Parameter<Long> GROUP =
      Parameter.number("GID", "Limit only this group's files").after("-g").optional();
  private static final Parameter<Long> SIZE =
      Parameter.size("SIZE", "The most space, such as 10g; 0 for no limit");
  private static final Parameter<Long> FILES =
      Parameter.number("FILES", "The most files and directories; no limit if 0 or left out")
          .optional();

  private record Tree(String path, String volume, String name, int id) {}

  /** A limit is null if there is none, and so is the id of a tree. */
  private record Limit(
      String path,
      Kind type,
      @Nullable Long id,
      long usedBytes,
      @Nullable Long limitBytes,
      long files,
      @Nullable Long limitFiles) {}

  private final Lookup lookup;
  private final Qtrees qtrees;
  private final Quotas quotas;
  private final Parameter<String> newTree;
  private final Parameter<String> scope;
  private final Parameter<String> onlyVolume;

  @Activate
  public QuotaCommands(
      @Reference Aggregates aggregates,
      @Reference Volumes volumes,
      @Reference Qtrees qtrees,
      @Reference Quotas quotas) {
    this.qtrees = qtrees;
    this.quotas = quotas;
    lookup = new Lookup(aggregates, volumes);
    newTree = Parameter.text("/vol/V/Q", "Its volume and name").completing(this::volumePaths);
    scope = Parameter.text("/vol/V[/Q]", "A volume or a qtree").completing(this::volumePaths);
    onlyVolume =
        Parameter.text("VOL", "Only this volume").optional().completing(lookup::volumeNames);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("qtree create", "Make a top directory that can have quotas of its own")
            .example("qtree create /vol/vol0/projects")
            .takes(newTree)
            .changes()
            .does(this::createTree),
        Command.named("qtree status", "Show the qtrees")
            .example("qtree status vol0")
            .takes(onlyVolume)
            .lists(Tree.class, this::trees),
        Command.named("quota set", "Limit a volume or a qtree, or a user or group in one")
            .example("quota set /vol/vol0/projects -u 1000 10g 50000")
            .takes(scope, USER, GROUP, SIZE, FILES)
            .changes()
            .does(this::set),
        Command.named("quota report", "Show the quotas, and how much of each is used")
            .example("quota report vol0")
            .takes(onlyVolume)
            .lists(Limit.class, this::report));
  }

  private List<String> volumePaths() {
    return lookup.volumeNames().stream().map(name -> "/vol/" + name).toList();
  }

  private String createTree(Invocation call) throws CommandException {
    VolumePath path = VolumePath.parse(call.get(newTree));
    if (path.names().size() != 1) {
      throw new CommandException("a qtree is at the top of a volume: /vol/VOLUME/NAME");
    }
    qtrees.create(online(path.volume()).root().volumeId(), path.names().getFirst().toString());
    return "";
  }

  private List<Tree> trees(Invocation call) throws CommandException {
    List<Tree> trees = new ArrayList<>();
    for (VolumeInfo volume : chosen(call)) {
      for (Qtree tree : qtrees.list(volume.root().volumeId())) {
        trees.add(new Tree(path(volume, tree), volume.name(), tree.name(), tree.id()));
      }
    }
    trees.sort(Comparator.comparing(Tree::path));
    return trees;
  }

  private String set(Invocation call) throws CommandException {
    VolumePath path = VolumePath.parse(call.get(scope));
    VolumeInfo volume = online(path.volume());
    int qtree =
        scopes(volume).entrySet().stream()
            .filter(entry -> entry.getValue().equals(path.toString()))
            .map(Map.Entry::getKey)
            .findFirst()
            .orElseThrow(() -> new CommandException(path + " is not a qtree; see 'qtree status'"));
    var limit = new Amount(call.get(SIZE), call.find(FILES).orElse(0L));
    quotas.set(volume.root().volumeId(), target(call, qtree), limit);
    return "";
  }

  private static Target target(Invocation call, int qtree) throws CommandException {
    if (call.has(USER) && call.has(GROUP)) {
      throw new CommandException("a quota is for a user or for a group: give -u or -g, not both");
    }
    Optional<Long> id = call.find(USER).or(() -> call.find(GROUP));
    if (id.isEmpty()) {
      return new Target(Kind.TREE, qtree, 0);
    }
    if (id.get() > MAX_ID) {
      throw new CommandException("a uid or gid is at most " + MAX_ID);
    }
    return new Target(call.has(USER) ? Kind.USER : Kind.GROUP, qtree, id.get().intValue());
  }

  /** The limits of a removed qtree are left out. They are kept, as a restore may bring it back. */
  private List<Limit> report(Invocation call) throws CommandException {
    List<Limit> limits = new ArrayList<>();
    for (VolumeInfo volume : chosen(call)) {
      Map<Integer, String> scopes = scopes(volume);
      for (Quota quota : quotas.report(volume.root().volumeId())) {
        String path = scopes.get(quota.target().qtree());
        if (path != null) {
          limits.add(describe(path, quota));
        }
      }
    }
    limits.sort(Comparator.comparing(Limit::path));
    return limits;
  }

  private static Limit describe(String path, Quota quota) {
    Target target = quota.target();
    return new Limit(
        path,
        target.kind(),
        target.kind() == Kind.TREE ? null : Integer.toUnsignedLong(target.id()),
        quota.used().bytes(),
        quota.limit().bytes() == 0 ? null : quota.limit().bytes(),
        quota.used().files(),
        quota.limit().files() == 0 ? null : quota.limit().files());
  }

  /** The paths of the volume and of its qtrees, by the id that a {@link Target} has. */
  private Map<Integer, String> scopes(VolumeInfo volume) {
    Map<Integer, String> scopes = new HashMap<>();
    scopes.put(Quotas.WHOLE_VOLUME, "/vol/" + volume.name());
    qtrees
        .list(volume.root().volumeId())
        .forEach(tree -> scopes.put(tree.id(), path(volume, tree)));
    return scopes;
  }

  private static String path(VolumeInfo volume, Qtree tree) {
    return "/vol/" + volume.name() + "/" + tree.name();
  }

  /** The volume that was named, or else all that are online. */
  private List<VolumeInfo> chosen(Invocation call) throws CommandException {
    Optional<String> name = call.find(onlyVolume);
    return name.isPresent()
        ? List.of(online(name.get()))
        : lookup.volumes().list().stream().filter(VolumeInfo::online).toList();
  }

  private VolumeInfo online(String name) throws CommandException {
    VolumeInfo volume = lookup.volume(name);
    if (!volume.online()) {
      throw new CommandException("volume " + volume.name() + " is offline");
    }
    return volume;
  }
}
