package cairn.exam;

import static org.ops4j.pax.exam.CoreOptions.bundle;
import static org.ops4j.pax.exam.CoreOptions.frameworkProperty;
import static org.ops4j.pax.exam.CoreOptions.junitBundles;
import static org.ops4j.pax.exam.CoreOptions.systemPackages;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ThreadLocalRandom;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.ops4j.pax.exam.Option;
import org.osgi.framework.Constants;

/** A Pax Exam container with exactly the bundles that {@code cairn.bndrun} exports. */
final class ShippedFiler {
  private ShippedFiler() {}

  /** On an empty home. */
  static Option[] options() throws IOException {
    var bndrun = new Properties();
    try (Reader in = Files.newBufferedReader(Path.of("cairn.bndrun"))) {
      bndrun.load(in);
    }
    Path homes = Files.createDirectories(Path.of("target/exam").toAbsolutePath());
    Path home = Files.createTempDirectory(homes, "home");
    Path deploy = Files.createDirectory(home.resolve("deploy"));
    int portOffset = ThreadLocalRandom.current().nextInt(11_000, 22_000);
    List<Option> options =
        new ArrayList<>(
            List.of(
                junitBundles(),
                systemPackages(bndrun.getProperty("-runsystempackages").split(",")),
                frameworkProperty("cairn.modules").value(bndrun.getProperty("modules")),
                frameworkProperty("cairn.home").value(home.toString()),
                frameworkProperty("cairn.name").value("exam"),
                frameworkProperty("cairn.listen").value("127.0.0.1"),
                frameworkProperty("cairn.port-offset").value(Integer.toString(portOffset)),
                frameworkProperty("felix.fileinstall.dir").value(deploy.toString())));
    for (String property : bndrun.getProperty("-runproperties").split(",")) {
      String[] parts = property.strip().split("=", 2);
      options.add(frameworkProperty(parts[0]).value(parts[1]));
    }
    try (Stream<Path> files = Files.list(Path.of("target/export/cairn"))) {
      for (Path file : files.sorted().toList()) {
        options.add(bundle(file.toUri().toString()).start(!isFragment(file)));
      }
    }
    return options.toArray(Option[]::new);
  }

  private static boolean isFragment(Path file) throws IOException {
    try (var jar = new JarFile(file.toFile())) {
      return jar.getManifest().getMainAttributes().getValue(Constants.FRAGMENT_HOST) != null;
    }
  }
}
