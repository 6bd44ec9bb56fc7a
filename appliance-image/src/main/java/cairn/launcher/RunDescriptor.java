package cairn.launcher;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;

/** The distribution's bundles, and what {@code etc/cairn.bndrun} says about running them. */
final class RunDescriptor {
  /** Libraries and the framework's services start at level 1, before any module. */
  private static final int FIRST_MODULE_LEVEL = 2;

  private final Properties bndrun = new Properties();
  private final Path root;

  /** Reads the distribution that is unpacked in this folder. */
  RunDescriptor(Path root) throws IOException {
    this.root = root;
    try (Reader in = Files.newBufferedReader(root.resolve("etc/cairn.bndrun"))) {
      bndrun.load(in);
    }
  }

  List<Path> bundles() throws IOException {
    try (Stream<Path> files = Files.list(root.resolve("bundles"))) {
      return files.filter(file -> file.toString().endsWith(".jar")).sorted().toList();
    }
  }

  /** The start level of a bundle, whose file is named {@code SYMBOLIC_NAME-VERSION.jar}. */
  int startLevel(Path bundle) {
    String name = bundle.getFileName().toString().replaceFirst("^cairn\\.(.*?)-\\d.*", "$1");
    return startLevel(name);
  }

  int startLevel(String module) {
    return FIRST_MODULE_LEVEL + list("modules").indexOf(module);
  }

  /** The level above every module, at which the bundles in {@code deploy/} run. */
  int topLevel() {
    return FIRST_MODULE_LEVEL + list("modules").size();
  }

  /** The framework's properties, but for those that come from the command line. */
  Map<String, String> frameworkProperties() {
    Map<String, String> properties = new HashMap<>();
    for (String setting : list("-runproperties")) {
      String[] parts = setting.split("=", 2);
      properties.put(parts[0], parts[1]);
    }
    properties.put("cairn.modules", String.join(",", list("modules")));
    properties.put(
        "org.osgi.framework.system.packages.extra", String.join(",", list("-runsystempackages")));
    return properties;
  }

  List<Port> ports() {
    return list("ports").stream().map(Port::parse).toList();
  }

  private List<String> list(String key) {
    return Arrays.stream(bndrun.getProperty(key).split(",")).map(String::strip).toList();
  }
}
