package cairn.shell.system;

import cairn.api.node.Node;
import cairn.api.shell.Command;
import cairn.api.shell.CommandSet;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code version}, {@code uptime} and {@code halt}. */
@Component
public final class SystemCommands implements CommandSet {
  private record Version(String product, String version, String node, String java) {}

  private record Uptime(Duration uptime, Instant booted) {}

  private final Version version;
  private final Halt halt;

  @Activate
  public SystemCommands(BundleContext context, @Reference Node node, @Reference Halt halt) {
    this.halt = halt;
    version =
        new Version(
            "Cairn",
            context.getBundle().getVersion().toString(),
            node.name(),
            Runtime.version().toString());
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("version", "Show the version").shows(Version.class, _ -> version),
        Command.named("uptime", "Show how long the filer has run")
            .shows(Uptime.class, _ -> uptime()),
        Command.named("halt", "Take a consistency point and stop the filer")
            .changes()
            .does(
                _ -> {
                  halt.begin();
                  return "";
                }));
  }

  private static Uptime uptime() {
    var jvm = ManagementFactory.getRuntimeMXBean();
    return new Uptime(Duration.ofMillis(jvm.getUptime()), Instant.ofEpochMilli(jvm.getStartTime()));
  }
}
