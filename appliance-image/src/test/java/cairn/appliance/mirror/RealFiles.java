package cairn.appliance.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.nfs.Mount;
import cairn.appliance.nfs.NfsException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/** Copies of the files under the host's {@code /usr}, and a record of what a filer should hold. */
final class RealFiles {
  static final String ABSENT = "absent";

  private static final int FILES_PER_DIRECTORY = 100;
  private static final int SMALL_BYTES = 64 << 10;

  /** Only one of so many small files is taken, or storing them would be most of the test. */
  private static final int SMALL_FILES_PER_COPY = 10;

  /** The length and checksum of each file, by its path from the top of the mount. */
  final Map<String, String> fingerprints = new TreeMap<>();

  private final long largestBytes;
  private Iterator<Path> unused = List.<Path>of().iterator();
  private int smallFiles;
  private int copies;

  RealFiles(long largestBytes) {
    this.largestBytes = largestBytes;
  }

  static String fingerprint(Mount mount, String path) {
    try {
      return fingerprint(mount.get(path));
    } catch (NfsException failure) {
      assertThat(failure.errno).as("%s: %s", path, failure).isEqualTo(NfsException.ENOENT);
      return ABSENT;
    }
  }

  /** Stores at least so many bytes in new files, and returns how many. */
  long add(Mount mount, long bytes) throws IOException {
    long storedBytes = 0;
    while (storedBytes < bytes) {
      String directory = "/d" + copies / FILES_PER_DIRECTORY;
      if (copies++ % FILES_PER_DIRECTORY == 0) {
        mount.call("mkdir", directory);
      }
      storedBytes += put(mount, directory + "/" + copies);
    }
    return storedBytes;
  }

  /** Replaces, renames and removes a quarter of the files each, and spares one. */
  void change(Mount mount, String spared) throws IOException {
    List<String> paths = new ArrayList<>(fingerprints.keySet());
    paths.remove(spared);
    for (int i = 0; i + 2 < paths.size(); i += 4) {
      byte[] bytes =
          ("in the place of " + paths.get(i)).repeat(i + 1).getBytes(StandardCharsets.UTF_8);
      put(mount, paths.get(i), bytes);
      mount.call("rename", paths.get(i + 1), "/moved" + i);
      fingerprints.put("/moved" + i, fingerprints.remove(paths.get(i + 1)));
      mount.call("unlink", paths.get(i + 2));
      fingerprints.remove(paths.get(i + 2));
    }
  }

  void put(Mount mount, String path, byte[] bytes) {
    mount.put(path, bytes);
    fingerprints.put(path, fingerprint(bytes));
  }

  private int put(Mount mount, String path) throws IOException {
    byte[] bytes = Files.readAllBytes(next());
    put(mount, path, bytes);
    return bytes.length;
  }

  /** A host that has too few gives each more than once. */
  private Path next() throws IOException {
    while (true) {
      if (!unused.hasNext()) {
        unused = below(Path.of("/usr")).iterator();
      }
      Path file = unused.next();
      long sizeBytes = Files.size(file);
      if (sizeBytes <= largestBytes
          && (sizeBytes >= SMALL_BYTES || smallFiles++ % SMALL_FILES_PER_COPY == 0)) {
        return file;
      }
    }
  }

  private static Stream<Path> below(Path path) {
    if (!Files.isReadable(path) || !Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      return Stream.of(path)
          .filter(Files::isReadable)
          .filter(file -> Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS));
    }
    try (Stream<Path> children = Files.list(path)) {
      return children.sorted().toList().stream().flatMap(RealFiles::below);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String fingerprint(byte[] bytes) {
    var crc = new CRC32C();
    crc.update(bytes);
    return bytes.length + " bytes, CRC " + crc.getValue();
  }
}
