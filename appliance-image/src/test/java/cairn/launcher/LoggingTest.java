package cairn.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

class LoggingTest {
  @TempDir Path folder;

  @AfterEach
  void silence() {
    Logging.off();
  }

  @Test
  void aFullLogIsRotatedAndTheOldestGoes() throws IOException {
    for (int age = 1; age <= NumberedLogs.OLD_FILES; age++) {
      Files.writeString(NumberedLogs.file(folder, age), "was " + age);
    }
    Files.write(folder.resolve("cairn.log"), new byte[17 << 20]);

    Logging.toFolder(folder);
    LoggerFactory.getLogger("test").info("A name with {} in it", "\n\u001b");

    assertThat(folder.resolve("cairn.log")).content().hasLineCount(1).endsWith("with ?? in it\n");
    assertThat(folder.resolve("cairn.1.log")).hasSize(17 << 20);
    assertThat(folder.resolve("cairn.7.log")).hasContent("was 6");
    assertThat(folder.resolve("cairn.8.log")).doesNotExist();
  }
}
