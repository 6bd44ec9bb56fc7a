package cairn.appliance.http;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests that share a filer. After the last it must have met no fault of its own, and pass the
 * check.
 */
abstract class ServingFiler {
  private static final AtomicInteger TESTS = new AtomicInteger();

  static Filer filer;
  static Curl admin;
  static Curl ann;

  @TempDir Path scratch;

  /** The path of the test's directory. */
  String top;

  @BeforeAll
  static void boot(@TempDir Path folder) throws Exception {
    filer = Filer.boot(folder);
    admin = Curl.admin(filer);
    filer.cmd("useradmin user add ann -p her:secret -u 1000");
    ann = new Curl(filer, "ann:her:secret");
  }

  @BeforeEach
  void enter() throws Exception {
    top = "/vol/vol0/test" + TESTS.incrementAndGet();
    admin.send("MKCOL", top).is(201);
  }

  @AfterAll
  static void haltAndCheck() throws Exception {
    try (Filer running = filer) {
      running.halt();
      assertThat(running.home().resolve("logs/cairn.log"))
          .content()
          .doesNotContain(" ERROR ", "her:secret");
      running.check().succeeded();
    }
  }
}
