package cairn.shell.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/**
 * An address for a home's socket, for as long as it takes to bind or connect. The kernel allows
 * about 100 bytes, so the socket of a deep home is reached through a link in a private folder.
 */
final class SocketPath implements AutoCloseable {
  private static final int MAX_ADDRESS_BYTES = 100;
  private static final String NAME = "socket";

  private final Path folder;
  private final boolean isLink;

  SocketPath(Path home) throws IOException {
    isLink = fileIn(home).toString().getBytes(UTF_8).length > MAX_ADDRESS_BYTES;
    folder =
        isLink
            ? Files.createSymbolicLink(
                Files.createTempDirectory("cairn").resolve("link"), folderIn(home))
            : folderIn(home);
  }

  static Path folderIn(Path home) {
    return home.toAbsolutePath().resolve("run/shell");
  }

  static Path fileIn(Path home) {
    return folderIn(home).resolve(NAME);
  }

  UnixDomainSocketAddress address() {
    return UnixDomainSocketAddress.of(folder.resolve(NAME));
  }

  @Override
  public void close() throws IOException {
    if (isLink) {
      Files.delete(folder);
      Files.delete(Objects.requireNonNull(folder.getParent()));
    }
  }
}
