package cairn.iscsi.command;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.VolumePath;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.storage.Luns;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.iscsi.lun.Catalog;
import cairn.iscsi.lun.LunSettings;
import cairn.iscsi.scsi.Identifier;
import cairn.iscsi.scsi.LogicalUnit;
import cairn.iscsi.scsi.Reservations;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code lun show} and {@code lun reservations}. */
@Component
public final class ShowCommands implements CommandSet {
  private static final Parameter<String> WHICH =
      Parameter.text("PATH", "Only this LUN, or those of this volume").optional();

  private enum State {
    ONLINE,
    READ_ONLY,
    OFFLINE
  }

  /** What is null cannot be known while its volume is offline. */
  private record Lun(
      String path,
      @Nullable Long sizeBytes,
      @Nullable Long usedBytes,
      @Nullable Boolean reserved,
      State state,
      Map<String, Integer> maps,
      String serial) {}

  private record Registrant(String initiatorPort, @Nullable String key, @Nullable String holds) {}

  private final Catalog catalog;
  private final Luns index;
  private final LunFiles files;

  @Activate
  public ShowCommands(@Reference Catalog catalog, @Reference Luns index) {
    this.catalog = catalog;
    this.index = index;
    files = new LunFiles(catalog.services());
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("lun show", "List the LUNs, with their maps")
            .takes(WHICH)
            .lists(Lun.class, this::show),
        Command.named(
                "lun reservations", "Show which initiators have registered with a LUN, or hold it")
            .example("lun reservations /vol/vol0/lun0")
            .takes(LunCommands.PATH)
            .lists(Registrant.class, this::reservations));
  }

  private List<Lun> show(Invocation call) throws CommandException {
    catalog.refresh();
    Map<Handle, SortedMap<String, Integer>> maps = catalog.maps();
    Optional<VolumePath> only = call.find(WHICH).map(VolumePath::parseNameOrPath);
    if (only.isPresent() && !only.get().names().isEmpty()) {
      return List.of(describe(files.findLive(only.get()).handle(), maps));
    }
    List<Lun> rows = new ArrayList<>();
    for (VolumeInfo volume :
        only.isPresent()
            ? List.of(files.volume(only.get()))
            : catalog.services().volumes().list()) {
      for (Handle file : lunsOf(volume, maps)) {
        rows.add(describe(file, maps));
      }
    }
    rows.sort(Comparator.comparing(Lun::path));
    return rows;
  }

  /** Of a volume that does not serve, only the mapped ones are known. */
  private List<Handle> lunsOf(VolumeInfo volume, Map<Handle, ?> maps) {
    long volumeId = volume.root().volumeId();
    try {
      return index.list(volumeId);
    } catch (StorageException _) {
      return maps.keySet().stream().filter(file -> file.volumeId() == volumeId).toList();
    }
  }

  private Lun describe(Handle file, Map<Handle, SortedMap<String, Integer>> maps) {
    String path = files.pathOf(file);
    Map<String, Integer> ids = maps.getOrDefault(file, new TreeMap<>());
    String serial = new Identifier(LunSettings.identity(file)).serial();
    try {
      Attributes lun = files.ask(path, new FileRequest.GetAttributes(file));
      boolean reserved = lun.flags().contains(FileFlag.RESERVED);
      State state = catalog.services().isReadOnly(lun) ? State.READ_ONLY : State.ONLINE;
      return new Lun(path, lun.sizeBytes(), lun.usedBytes(), reserved, state, ids, serial);
    } catch (CommandException _) {
      return new Lun(path, null, null, null, State.OFFLINE, ids, serial);
    }
  }

  private List<Registrant> reservations(Invocation call) throws CommandException {
    Optional<LogicalUnit> unit = catalog.unit(files.findLive(LunCommands.path(call)).handle());
    List<Registrant> rows = new ArrayList<>();
    unit.map(LogicalUnit::reserver)
        .ifPresent(port -> rows.add(new Registrant(port, null, "reserve")));
    Reservations state = unit.map(LogicalUnit::reservations).orElse(Reservations.NONE);
    String type = String.valueOf(state.type()).toLowerCase(Locale.ROOT);
    state
        .keys()
        .forEach(
            (port, key) ->
                rows.add(
                    new Registrant(
                        port,
                        "0x" + HexFormat.of().toHexDigits(key),
                        state.isHeldBy(port) ? type : null)));
    return rows;
  }
}
