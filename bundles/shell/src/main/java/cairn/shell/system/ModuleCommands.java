package cairn.shell.system;

import static org.osgi.service.component.runtime.dto.ComponentConfigurationDTO.FAILED_ACTIVATION;
import static org.osgi.service.component.runtime.dto.ComponentConfigurationDTO.UNSATISFIED_REFERENCE;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.condition.Condition;

/** {@code module}: the filer's own bundles, and those from {@code deploy/}. */
@Component
public final class ModuleCommands implements CommandSet {
  private static final String PREFIX = "cairn.";

  /** Without one of these there would be no shell from which to start it again. */
  private static final Set<String> ESSENTIAL = Set.of("api", "node", "shell");

  private enum State {
    RUNNING,
    /** Started, but some part needs a module that is not running. */
    WAITING,
    STOPPED,
    FAILED
  }

  private record Row(String name, State state, String version, @Nullable String description) {}

  private final Parameter<String> name =
      Parameter.text("NAME", "A module, as 'module list' names it")
          .completing(() -> modules().keySet());
  private final BundleContext context;
  private final ServiceComponentRuntime components;

  @Activate
  public ModuleCommands(BundleContext context, @Reference ServiceComponentRuntime components) {
    this.context = context;
    this.components = components;
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("module list", "Show the modules").lists(Row.class, _ -> list()),
        Command.named("module stop", "Stop a module until it is started or the filer boots")
            .example("module stop nfs")
            .takes(name)
            .changes()
            .does(this::stop),
        Command.named("module start", "Start a module")
            .example("module start nfs")
            .takes(name)
            .changes()
            .does(this::start));
  }

  private List<Row> list() {
    return modules().entrySet().stream().map(e -> row(e.getKey(), e.getValue())).toList();
  }

  private Row row(String module, Bundle bundle) {
    String description = bundle.getHeaders().get(Constants.BUNDLE_DESCRIPTION);
    return new Row(module, state(bundle), bundle.getVersion().toString(), description);
  }

  private String stop(Invocation call) throws CommandException, BundleException {
    if (ESSENTIAL.contains(call.get(name))) {
      throw new CommandException("the shell needs " + call.get(name) + "; 'halt' stops the filer");
    }
    find(call).stop();
    return "";
  }

  private String start(Invocation call) throws CommandException, BundleException {
    Bundle bundle = find(call);
    bundle.start();
    return switch (state(bundle)) {
      case RUNNING -> "";
      case WAITING -> call.get(name) + " waits for a module that is stopped; see 'module list'";
      case STOPPED, FAILED ->
          throw new CommandException(call.get(name) + " failed; see 'events' and logs/cairn.log");
    };
  }

  private Bundle find(Invocation call) throws CommandException {
    Bundle bundle = modules().get(call.get(name));
    if (bundle == null) {
      throw new CommandException(
          "there is no module " + call.get(name) + "; 'module list' shows them");
    }
    return bundle;
  }

  private Map<String, Bundle> modules() {
    Map<String, Bundle> modules = new TreeMap<>();
    for (Bundle bundle : context.getBundles()) {
      String symbolicName = String.valueOf(bundle.getSymbolicName());
      if (symbolicName.startsWith(PREFIX)) {
        modules.putIfAbsent(symbolicName.substring(PREFIX.length()), bundle);
      } else if (bundle.getLocation().matches("file:.*/deploy/[^/]+")) {
        modules.putIfAbsent(symbolicName, bundle);
      }
    }
    return modules;
  }

  private State state(Bundle bundle) {
    if (bundle.getState() != Bundle.ACTIVE) {
      return State.STOPPED;
    }
    Set<Integer> states =
        components.getComponentDescriptionDTOs(bundle).stream()
            .flatMap(component -> components.getComponentConfigurationDTOs(component).stream())
            .filter(instance -> !awaitsCondition(instance))
            .map(instance -> instance.state)
            .collect(Collectors.toSet());
    if (states.contains(FAILED_ACTIVATION)) {
      return State.FAILED;
    }
    return states.contains(UNSATISFIED_REFERENCE) ? State.WAITING : State.RUNNING;
  }

  /** Such as the prompt, on a filer without a terminal. No module is missing then. */
  private static boolean awaitsCondition(ComponentConfigurationDTO instance) {
    return Arrays.stream(instance.unsatisfiedReferences)
        .anyMatch(reference -> String.valueOf(reference.target).contains(Condition.CONDITION_ID));
  }
}
