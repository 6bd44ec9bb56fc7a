package cairn.iscsi.command;

import cairn.api.fs.Handle;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.iscsi.lun.Catalog;
import cairn.iscsi.transport.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code igroup}. */
@Component
public final class IgroupCommands implements CommandSet {
  private static final Pattern LEGAL_NAME = Pattern.compile("\\w[\\w.:-]{0,95}");
  private static final int MAX_INITIATORS = 256;
  private static final Parameter<String> NEW_NAME = Parameter.text("NAME", "A name for the igroup");
  private static final Parameter<String> INITIATORS =
      Parameter.text("INITIATOR", "A host's iSCSI name").repeated();

  private record Igroup(String name, List<String> initiators, long luns) {}

  /** An edit that needs the catalog to be current, and to stay as it is. */
  private interface Edit {
    void run(Invocation call) throws CommandException;
  }

  private final Catalog catalog;
  private final LunFiles files;
  private final Parameter<String> name;
  private final Parameter<String> only;

  @Activate
  public IgroupCommands(@Reference Catalog catalog) {
    this.catalog = catalog;
    files = new LunFiles(catalog.services());
    name = existing("NAME", catalog);
    only = name.optional();
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("igroup create", "Make a group of initiators, to which LUNs can be mapped")
            .example("igroup create hosts iqn.2004-10.com.example:host1")
            .takes(NEW_NAME, INITIATORS)
            .changes()
            .does(locked(this::create)),
        Command.named("igroup add", "Add initiators to an igroup")
            .example("igroup add hosts iqn.2004-10.com.example:host2")
            .takes(name, INITIATORS)
            .changes()
            .does(locked(call -> add(call.get(name), members(catalog, call.get(name)), call))),
        Command.named("igroup remove", "Take initiators out of an igroup, and its LUNs from them")
            .example("igroup remove hosts iqn.2004-10.com.example:host2")
            .takes(name, INITIATORS)
            .changes()
            .does(locked(this::remove)),
        Command.named("igroup destroy", "Remove an igroup to which no LUN is mapped")
            .example("igroup destroy hosts")
            .takes(name)
            .changes()
            .does(locked(this::destroy)),
        Command.named("igroup show", "List the igroups")
            .takes(only)
            .lists(Igroup.class, this::show));
  }

  static Parameter<String> existing(String label, Catalog catalog) {
    return Parameter.text(label, "An igroup")
        .completing(() -> catalog.configuration().igroups().keySet());
  }

  static List<String> members(Catalog catalog, String igroup) throws CommandException {
    List<String> members = catalog.configuration().igroups().get(igroup);
    if (members == null) {
      throw new CommandException("there is no igroup " + igroup + "; see 'igroup show'");
    }
    return members;
  }

  private Command.Action locked(Edit edit) {
    return call -> {
      synchronized (catalog) {
        catalog.refresh();
        edit.run(call);
      }
      return "";
    };
  }

  private void create(Invocation call) throws CommandException {
    String igroup = call.get(NEW_NAME);
    if (!LEGAL_NAME.matcher(igroup).matches()) {
      throw new CommandException(
          "an igroup's name has 1 to 96 letters, digits and _.:-, and begins with none of .:-");
    }
    if (catalog.configuration().igroups().containsKey(igroup)) {
      throw new CommandException("igroup " + igroup + " exists already; see 'igroup add'");
    }
    add(igroup, List.of(), call);
  }

  private void add(String igroup, List<String> present, Invocation call) throws CommandException {
    List<String> members =
        Stream.concat(present.stream(), call.all(INITIATORS).stream().map(Names::parse))
            .distinct()
            .toList();
    if (members.size() > MAX_INITIATORS) {
      throw new CommandException("an igroup has at most " + MAX_INITIATORS + " initiators");
    }
    catalog.requireAllKnown();
    Map<String, List<String>> igroups = catalog.configuration().igroups();
    igroups.put(igroup, members);
    new Clashes(files, catalog.maps(), igroups).requireNone(igroup);
    catalog.dropMapsOfMissingFiles();
    store(igroup, members);
  }

  private void remove(Invocation call) throws CommandException {
    List<String> members = new ArrayList<>(members(catalog, call.get(name)));
    for (String initiator : call.all(INITIATORS).stream().map(Names::parse).distinct().toList()) {
      if (!members.remove(initiator)) {
        throw new CommandException(initiator + " is not in igroup " + call.get(name));
      }
    }
    store(call.get(name), members);
  }

  private void destroy(Invocation call) throws CommandException {
    String igroup = call.get(name);
    members(catalog, igroup);
    Optional<Handle> mapped = lunsOf(igroup).findFirst();
    if (mapped.isPresent()) {
      throw new CommandException(
          "igroup %s has LUNs; first 'lun unmap %s %s'"
              .formatted(igroup, files.pathOf(mapped.get()), igroup));
    }
    catalog.requireAllKnown();
    catalog.dropMapsOfMissingFiles();
    store(igroup, null);
  }

  private List<Igroup> show(Invocation call) throws CommandException {
    catalog.refresh();
    List<Igroup> rows = new ArrayList<>();
    for (String igroup :
        call.has(only) ? call.all(only) : catalog.configuration().igroups().keySet()) {
      rows.add(new Igroup(igroup, members(catalog, igroup), lunsOf(igroup).count()));
    }
    return rows;
  }

  private Stream<Handle> lunsOf(String igroup) {
    return catalog.maps().entrySet().stream()
        .filter(lun -> lun.getValue().containsKey(igroup))
        .map(Map.Entry::getKey);
  }

  private void store(String igroup, @Nullable List<String> members) {
    catalog.configure(old -> old.withIgroup(igroup, members));
  }
}
