package cairn.node;

import cairn.api.node.Node;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Objects;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/**
 * This filer, as the framework properties {@code cairn.home}, {@code cairn.name}, {@code
 * cairn.listen} and {@code cairn.port-offset} describe it.
 */
@Component(immediate = true)
public final class LocalNode implements Node {
  private final Boot boot;
  private final Home home;
  private final String name;
  private final InetAddress listenAddress;
  private final int portOffset;

  @Activate
  public LocalNode(BundleContext context, @Reference Boot boot) throws IOException {
    this.boot = boot;
    home = Home.of(context);
    name = property(context, "cairn.name");
    listenAddress = InetAddress.ofLiteral(property(context, "cairn.listen"));
    portOffset = Integer.parseInt(property(context, "cairn.port-offset"));
    home.prepare();
  }

  private static String property(BundleContext context, String name) {
    return Objects.requireNonNull(
        context.getProperty(name), "the property " + name + " is not set");
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Path home() {
    return home.path();
  }

  @Override
  public InetAddress listenAddress() {
    return listenAddress;
  }

  @Override
  public int port(int standardPort) {
    return standardPort + portOffset;
  }

  @Override
  public void refuseBoot(String line) {
    boot.refuse(line);
  }
}
