package cairn.iscsi.command;

import static cairn.iscsi.command.LunCommands.PATH;

import cairn.api.fs.Attributes;
import cairn.api.fs.Handle;
import cairn.api.fs.VolumePath;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.iscsi.lun.Catalog;
import cairn.iscsi.scsi.Medium;
import cairn.iscsi.scsi.Nexus;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code lun map} and {@code lun unmap}. */
@Component
public final class MapCommands implements CommandSet {
  private static final Parameter<Long> ID =
      Parameter.number("ID", "The LUN number that its initiators see, from 0 to " + Nexus.MAX_LUN);

  private final Catalog catalog;
  private final LunFiles files;
  private final Parameter<String> igroup;

  @Activate
  public MapCommands(@Reference Catalog catalog) {
    this.catalog = catalog;
    files = new LunFiles(catalog.services());
    igroup = IgroupCommands.existing("IGROUP", catalog);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("lun map", "Show a LUN to the initiators of an igroup")
            .example("lun map /vol/vol0/lun0 hosts 0")
            .takes(PATH, igroup, ID)
            .changes()
            .does(this::map),
        Command.named("lun unmap", "Take a LUN away from the initiators of an igroup")
            .example("lun unmap /vol/vol0/lun0 hosts")
            .takes(PATH, igroup)
            .changes()
            .does(this::unmap));
  }

  private String map(Invocation call) throws CommandException {
    VolumePath path = LunCommands.path(call);
    String group = call.get(igroup);
    if (call.get(ID) > Nexus.MAX_LUN) {
      throw new CommandException("ID is from 0 to " + Nexus.MAX_LUN);
    }
    int id = call.get(ID).intValue();
    synchronized (catalog) {
      catalog.requireAllKnown();
      catalog.refresh();
      IgroupCommands.members(catalog, group);
      Attributes lun = files.findLive(path);
      catalog.requireNoStraggler(lun.handle());
      if (lun.sizeBytes() < Medium.PHYSICAL_BLOCK_BYTES) {
        throw new CommandException(path + " has been truncated; see 'lun resize'");
      }
      Map<Handle, SortedMap<String, Integer>> maps = catalog.maps();
      SortedMap<String, Integer> ids = maps.computeIfAbsent(lun.handle(), _ -> new TreeMap<>());
      Integer old = ids.put(group, id);
      if (old != null && old != id) {
        throw new CommandException(
            "%s is already LUN %d of igroup %s; first unmap it".formatted(path, old, group));
      }
      new Clashes(files, maps, catalog.configuration().igroups()).requireNone(group);
      catalog.dropMapsOfMissingFiles();
      catalog.setMaps(lun.handle(), ids);
    }
    return "";
  }

  private String unmap(Invocation call) throws CommandException {
    VolumePath path = LunCommands.path(call);
    synchronized (catalog) {
      catalog.refresh();
      Handle lun = files.findLive(path).handle();
      SortedMap<String, Integer> ids = catalog.maps().getOrDefault(lun, new TreeMap<>());
      if (ids.remove(call.get(igroup)) == null) {
        throw new CommandException(
            "%s is not mapped to %s; see 'lun show'".formatted(path, call.get(igroup)));
      }
      catalog.setMaps(lun, ids);
    }
    return "";
  }
}
