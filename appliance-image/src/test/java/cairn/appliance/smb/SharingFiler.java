package cairn.appliance.smb;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests that share a filer. After the last it must have met no fault of its own, halt cleanly and
 * pass the check.
 */
abstract class SharingFiler {
  static Filer filer;
  static Login admin;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    filer = Filer.boot(folder);
    admin = Login.admin(filer);
  }

  @AfterAll
  static void stop() throws Exception {
    try (Filer running = filer) {
      running.halt();
      assertThat(running.home().resolve("logs/cairn.log"))
          .content()
          .doesNotContain(" ERROR ", admin.password());
      running.check().succeeded();
    }
  }
}
