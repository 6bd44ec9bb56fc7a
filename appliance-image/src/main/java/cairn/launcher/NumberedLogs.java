package cairn.launcher;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import ch.qos.logback.core.rolling.RollingPolicyBase;
import ch.qos.logback.core.rolling.RolloverFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Rotates {@code cairn.log} through {@code cairn.1.log} and onward. Logback's own policies read the
 * folder as a pattern, and fail in a home with {@code %} or a parenthesis in its path.
 */
final class NumberedLogs extends RollingPolicyBase {
  static final int OLD_FILES = 7;

  private final Path folder;

  NumberedLogs(Path folder) {
    this.folder = folder;
  }

  static Path file(Path folder, int age) {
    return folder.resolve(age == 0 ? "cairn.log" : "cairn." + age + ".log");
  }

  @Override
  public String getActiveFileName() {
    return file(folder, 0).toString();
  }

  @Override
  public void rollover() {
    try {
      for (int age = OLD_FILES - 1; age >= 0; age--) {
        if (Files.exists(file(folder, age))) {
          Files.move(file(folder, age), file(folder, age + 1), REPLACE_EXISTING);
        }
      }
    } catch (IOException e) {
      throw new RolloverFailure("cannot rotate the logs in " + folder, e);
    }
  }
}
