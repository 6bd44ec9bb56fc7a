package cairn.node;

import static org.osgi.service.component.annotations.ReferenceCardinality.MULTIPLE;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;

import cairn.api.node.Option;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code options}: shows and sets the {@link Option}s that the bundles declare. */
@Component
public final class OptionCommands implements CommandSet {
  private static final int MAX_VALUE_CHARACTERS = 1024;

  private record Row(String name, String value, String defaultValue, String description) {}

  private final Map<String, Option> declared = new ConcurrentHashMap<>();
  private final Parameter<String> name =
      Parameter.text("NAME", "An option").completing(declared::keySet);
  private final Parameter<String> prefix =
      Parameter.text("NAME", "An option, or the start of the names to show")
          .completing(declared::keySet)
          .optional();
  private final Parameter<String> value = Parameter.text("VALUE", "Its new value").optional();
  private final OptionStore store;

  @Activate
  public OptionCommands(@Reference OptionStore store) {
    this.store = store;
  }

  @Reference(cardinality = MULTIPLE, policy = DYNAMIC)
  void addOption(Option option) {
    declared.put(option.name(), option);
  }

  void removeOption(Option option) {
    declared.remove(option.name(), option);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("options", "Show or set this machine's options")
            .example("options fs.cache_size 2g")
            .takes(prefix, value)
            .changes()
            .lists(Row.class, this::showOrSet),
        Command.named("options -d", "Return an option to its default")
            .example("options -d fs.cache_size")
            .takes(name)
            .changes()
            .does(this::reset));
  }

  private List<Row> showOrSet(Invocation call) throws CommandException, IOException {
    String wanted = call.find(prefix).orElse("");
    Optional<String> newValue = call.find(value);
    if (newValue.isPresent()) {
      set(wanted, newValue.get());
      return List.of(row(wanted));
    }
    var names = new TreeSet<>(declared.keySet());
    names.addAll(store.names());
    List<Row> rows = names.stream().filter(n -> n.startsWith(wanted)).map(this::row).toList();
    if (rows.isEmpty() && !wanted.isEmpty()) {
      throw unknown(wanted);
    }
    return rows;
  }

  private void set(String wanted, String newValue) throws CommandException, IOException {
    Option option = declared.get(wanted);
    if (option == null) {
      throw unknown(wanted);
    }
    if (newValue.length() > MAX_VALUE_CHARACTERS) {
      throw new CommandException("a value has at most " + MAX_VALUE_CHARACTERS + " characters");
    }
    option.check(newValue);
    store.set(wanted, newValue);
  }

  private String reset(Invocation call) throws CommandException, IOException {
    String wanted = call.get(name);
    if (!declared.containsKey(wanted) && store.get(wanted).isEmpty()) {
      throw unknown(wanted);
    }
    store.reset(wanted);
    return "";
  }

  private Row row(String wanted) {
    Option option = declared.get(wanted);
    String fallback = option == null ? "" : option.defaultValue();
    String description = option == null ? "No running module uses it" : option.description();
    return new Row(wanted, store.get(wanted).orElse(fallback), fallback, description);
  }

  private static CommandException unknown(String wanted) {
    return new CommandException("there is no option " + wanted + "; 'options' lists them");
  }
}
