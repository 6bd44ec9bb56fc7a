package cairn.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.osgi.framework.BundleContext;

/** The folder in which a filer keeps everything. */
record Home(Path path) {
  private static final List<String> FOLDERS = List.of("disks", "nvlog", "deploy", "logs");

  /** Without the characters that are mistaken for each other; 24 of these hold 139 bits. */
  private static final String PASSWORD_CHARACTERS =
      "abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789";

  private static final int PASSWORD_LENGTH = 24;

  static Home of(BundleContext context) {
    String path = context.getProperty("cairn.home");
    return new Home(Path.of(Objects.requireNonNull(path, "the property cairn.home is not set")));
  }

  Path events() {
    return path.resolve("logs/events");
  }

  Path options() {
    return path.resolve("options");
  }

  /** Makes whatever is missing, durably, since disks and logs are about to depend on it. */
  void prepare() throws IOException {
    for (String folder : FOLDERS) {
      Files.createDirectories(path.resolve(folder));
    }
    Path password = path.resolve("admin-password");
    if (!Files.exists(password)) {
      replace(password, randomPassword() + "\n");
    }
  }

  /** Writes a file that only the owner can read. A crash leaves the old text or the new. */
  static void replace(Path file, String text) throws IOException {
    Path next = file.resolveSibling(file.getFileName() + ".new");
    Files.deleteIfExists(next);
    try {
      Files.createFile(
          next, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
      try (var out = new FileOutputStream(next.toFile())) {
        out.write(text.getBytes(UTF_8));
        out.getFD().sync();
      }
      Files.move(next, file, ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(next);
    }
    try (var folder = FileChannel.open(file.resolveSibling("."))) {
      folder.force(true);
    }
  }

  private static String randomPassword() {
    return new SecureRandom()
        .ints(PASSWORD_LENGTH, 0, PASSWORD_CHARACTERS.length())
        .mapToObj(index -> PASSWORD_CHARACTERS.substring(index, index + 1))
        .collect(Collectors.joining());
  }
}
