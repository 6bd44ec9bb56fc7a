package cairn.appliance.nfs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * What a test stores and expects to find again: a real tree, the JDK's own classes, and one large
 * file of random bytes.
 *
 * @param tree a folder of the module {@code java.base}
 */
record Content(String tree, int largeFileMib) {
  private static final int PIECE_MIB = 4;

  static byte[] random(long seed, int lengthBytes) {
    byte[] bytes = new byte[lengthBytes];
    new SplittableRandom(seed).nextBytes(bytes);
    return bytes;
  }

  static void assertSame(String what, byte[] actual, byte[] expected) {
    assertThat(Arrays.mismatch(actual, expected)).as("where %s differs", what).isEqualTo(-1);
  }

  void store(Mount mount) throws IOException {
    for (Path path : paths()) {
      if (Files.isDirectory(path)) {
        mount.call("mkdir", onFiler(path));
      } else {
        mount.put(onFiler(path), Files.readAllBytes(path));
      }
    }
    try (Mount.OpenFile file = mount.create("/large", 0, 0644)) {
      for (long mib = 0; mib < largeFileMib; mib += PIECE_MIB) {
        file.write(mib << 20, random(mib, PIECE_MIB << 20));
      }
      file.commit();
    }
  }

  void verify(Mount mount) throws IOException {
    for (Path path : paths()) {
      if (Files.isDirectory(path)) {
        try (Stream<Path> children = Files.list(path)) {
          assertThat(mount.list(onFiler(path)).stream().sorted())
              .isEqualTo(
                  children.map(c -> c.getFileName().toString()).distinct().sorted().toList());
        }
      } else {
        assertSame(onFiler(path), mount.get(onFiler(path)), Files.readAllBytes(path));
      }
    }
    assertThat(mount.stat("/large").sizeBytes()).isEqualTo((long) largeFileMib << 20);
    try (Mount.OpenFile file = mount.open("/large", 0)) {
      for (long mib = 0; mib < largeFileMib; mib += PIECE_MIB) {
        byte[] expected = random(mib, PIECE_MIB << 20);
        assertSame("MiB " + mib, file.read(mib << 20, expected.length), expected);
      }
    }
  }

  /** The size of the files, each in whole blocks. */
  long dataBlockBytes() throws IOException {
    long bytes = (long) largeFileMib << 20;
    for (Path path : paths()) {
      bytes += Files.isDirectory(path) ? 0 : Math.ceilDiv(Files.size(path), 4096) * 4096;
    }
    return bytes;
  }

  private Path top() {
    return Path.of(URI.create("jrt:/java.base")).resolve(tree);
  }

  private List<Path> paths() throws IOException {
    try (Stream<Path> paths = Files.walk(top())) {
      return paths.distinct().toList();
    }
  }

  private String onFiler(Path path) {
    return "/" + top().getParent().relativize(path);
  }
}
