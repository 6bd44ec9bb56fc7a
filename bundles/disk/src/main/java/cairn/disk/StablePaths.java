package cairn.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Finds a path that follows a device, since a name such as {@code /dev/sdb} shifts at a boot. */
final class StablePaths {
  static final Path BY_ID = Path.of("/dev/disk/by-id");

  /** These links come from what a device holds, and go when it is overwritten. */
  private static final String NAMED_BY_CONTENTS = "lvm-pv-uuid-";

  private StablePaths() {}

  /** A link in the folder that leads to the device, or else the device's own path. */
  static Path of(Path device, Path links) throws IOException {
    if (!Files.isDirectory(links)) {
      return device;
    }
    Path real = device.toRealPath();
    try (Stream<Path> listing = Files.list(links)) {
      return listing
          .filter(link -> !String.valueOf(link.getFileName()).startsWith(NAMED_BY_CONTENTS))
          .filter(link -> leadsTo(link, real))
          .sorted()
          .findFirst()
          .orElse(device);
    }
  }

  private static boolean leadsTo(Path link, Path real) {
    try {
      return link.toRealPath().equals(real);
    } catch (IOException e) {
      return false;
    }
  }
}
