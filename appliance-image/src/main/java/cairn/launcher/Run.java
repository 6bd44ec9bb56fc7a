package cairn.launcher;

import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.osgi.framework.Constants;

/** {@code cairn run}. */
public final class Run {
  private Run() {}

  public static void main(String[] arguments) {
    Exit.after(() -> run(new Flags(arguments, "--home", "--name", "--listen", "--port-offset")));
  }

  private static int run(Flags flags) throws Exception {
    var descriptor = new RunDescriptor(Path.of(System.getProperty("cairn.root")));
    List<Port> ports = descriptor.ports();
    String name = flags.name();
    InetAddress address = flags.listenAddress();
    int offset = flags.portOffset(ports.stream().mapToInt(Port::number).max().orElse(0));

    // A second start on one home finds its ports taken too, but the home is the cause to name.
    HomeLock.shared(flags.home()).close();
    for (Port port : ports) {
      port.probe(address, offset);
    }
    try (var _ = HomeLock.exclusive(flags.home())) {
      Path home = flags.home().toRealPath();
      Logging.toFolder(Files.createDirectories(home.resolve("logs")));
      Map<String, String> properties = descriptor.frameworkProperties();
      properties.put("cairn.home", home.toString());
      properties.put("cairn.name", name);
      properties.put("cairn.listen", address.getHostAddress());
      properties.put("cairn.port-offset", Integer.toString(offset));
      Path deploy = Files.createDirectories(home.resolve("deploy"));
      properties.put("felix.fileinstall.dir", deploy.toString());
      properties.put("felix.fileinstall.tmpdir", home.resolve("run/deploy").toString());
      properties.put(Constants.FRAMEWORK_STORAGE, home.resolve("run/felix").toString());
      new Container(descriptor, properties).serve();
    }
    return 0;
  }
}
