package cairn.appliance.nfs;

import cairn.appliance.Filer;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests that share a filer, each in a new directory of {@code vol0}. After the last, the filer must
 * halt cleanly and pass the check.
 */
abstract class OneFiler {
  static Filer filer;

  /** The test's directory: its path, libnfs's mount of it, and its handle. */
  String path;

  Mount mount;
  byte[] top;
  Wire wire;

  @BeforeAll
  static void boot(@TempDir Path folder) throws Exception {
    filer = Filer.boot(folder);
  }

  @BeforeEach
  void enterNewDirectory(TestInfo test) throws Exception {
    String name = "/" + test.getTestMethod().orElseThrow().getName();
    try (var volume = new Mount(filer, "/vol/vol0")) {
      volume.call("mkdir", name);
    }
    path = "/vol/vol0" + name;
    mount = new Mount(filer, path);
    wire = new Wire(filer);
    top = wire.mount(path);
  }

  @AfterEach
  void leave() throws Exception {
    mount.close();
    wire.close();
  }

  @AfterAll
  static void haltAndCheck() throws Exception {
    try (Filer stopping = filer) {
      stopping.halt();
      stopping.check().succeeded();
    }
  }
}
