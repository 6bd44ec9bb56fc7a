package cairn.appliance;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What a program that has ended left behind. */
public record Outcome(int status, String out, String err) {
  private static final int PATIENCE_MINUTES = 10;

  /** Runs a program to its end, without input. */
  public static Outcome of(List<String> command) throws IOException, InterruptedException {
    return of(new ProcessBuilder(command));
  }

  /** Runs a program to its end, without input. */
  public static Outcome of(ProcessBuilder builder) throws IOException, InterruptedException {
    Path out = Files.createTempFile("cairn-test", ".out");
    Path err = Files.createTempFile("cairn-test", ".err");
    builder.redirectInput(new File("/dev/null"));
    Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      assertThat(process.waitFor(PATIENCE_MINUTES, MINUTES))
          .as("%s ends", builder.command())
          .isTrue();
      return new Outcome(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.destroyForcibly();
      Files.delete(out);
      Files.delete(err);
    }
  }

  /** Asserts success, and returns the standard output. */
  public String succeeded() {
    assertThat(status).as("the status of %s", this).isZero();
    return out;
  }

  /** Asserts that it failed with one line and no other output, and returns the line. */
  public String refused() {
    assertThat(status).as("the status of %s", this).isOne();
    assertThat(out).isEmpty();
    assertThat(err).hasLineCount(1);
    return err.strip();
  }
}
