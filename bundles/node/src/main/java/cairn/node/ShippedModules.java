package cairn.node;

import cairn.api.node.Ready;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;

/**
 * The modules that the framework property {@code cairn.modules} names. A bundle from {@code
 * deploy/} is none of them, so it can neither delay nor refuse a boot.
 */
final class ShippedModules {
  private static final String PREFIX = "cairn.";

  private final List<Bundle> bundles;
  private final ServiceComponentRuntime components;

  ShippedModules(BundleContext context, ServiceComponentRuntime components) {
    this.components = components;
    List<String> names =
        Arrays.stream(Objects.toString(context.getProperty("cairn.modules"), "").split(","))
            .map(module -> PREFIX + module.strip())
            .toList();
    bundles =
        Arrays.stream(context.getBundles())
            .filter(bundle -> names.contains(bundle.getSymbolicName()))
            .toList();
  }

  /** The names of those whose manifests promise a {@link Ready} service. */
  Set<String> thatSayReady() {
    Set<String> names = new TreeSet<>();
    for (Bundle bundle : bundles) {
      for (var service :
          bundle.adapt(BundleRevision.class).getDeclaredCapabilities("osgi.service")) {
        if (service.getAttributes().get("objectClass") instanceof List<?> types
            && types.contains(Ready.class.getName())) {
          names.add(name(bundle));
        }
      }
    }
    return names;
  }

  /** A line about a component that threw while it was starting, if one did. */
  Optional<String> firstFailure() {
    for (Bundle bundle : bundles) {
      for (ComponentDescriptionDTO component : components.getComponentDescriptionDTOs(bundle)) {
        for (var instance : components.getComponentConfigurationDTOs(component)) {
          if (instance.state == ComponentConfigurationDTO.FAILED_ACTIVATION) {
            return Optional.of(
                "module %s could not start: %s (more in logs/cairn.log)"
                    .formatted(name(bundle), cause(instance.failure)));
          }
        }
      }
    }
    return Optional.empty();
  }

  /** The first line of a stack trace that is more than a wrapper. */
  private static String cause(String stackTrace) {
    return stackTrace
        .lines()
        .filter(line -> !line.startsWith("\t") && !line.contains("InvocationTargetException"))
        .map(line -> line.replaceFirst("^Caused by: ", ""))
        .findFirst()
        .orElse("unknown cause");
  }

  private static String name(Bundle bundle) {
    return bundle.getSymbolicName().substring(PREFIX.length());
  }
}
