package cairn.appliance;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.UnaryOperator;

/**
 * A filer from the packaged distribution, in a process of its own on 127.0.0.1, driven as an
 * administrator drives one. Closing it kills it.
 *
 * <pre>{@code
 * try (Filer filer = Filer.boot(temporaryFolder)) {
 *   filer.cmd("vol create v aggr0 1g");
 *   filer.kill();
 *   filer.check().succeeded();
 *   filer.start();
 * }
 * }</pre>
 */
public final class Filer implements AutoCloseable {
  /** The unpacked tar.gz. */
  public static final Path DISTRIBUTION = Path.of(System.getProperty("cairn.distribution"));

  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final List<Integer> PORTS = List.of(80, 111, 443, 445, 2049, 3260, 10_566);

  private final Path home;
  private final Path output;
  private final int portOffset = freePortOffset();
  private UnaryOperator<ProcessBuilder> launch = UnaryOperator.identity();
  private Process process;

  /** A filer that has not started. Its home is {@code home} in the folder, and may exist. */
  public Filer(Path folder) throws IOException {
    home = folder.resolve("home");
    output = Files.createDirectories(folder).resolve("filer.out");
  }

  /** Makes a filer and waits until it is ready. */
  public static Filer boot(Path folder) throws IOException, InterruptedException {
    return new Filer(folder).start();
  }

  /** Changes how the launcher is run from now on: its environment, its user or its path. */
  public Filer launchedBy(UnaryOperator<ProcessBuilder> change) {
    launch = change;
    return this;
  }

  public Path home() {
    return home;
  }

  /** Where a service with this standard port listens. It stays the same over restarts. */
  public int port(int standardPort) {
    return standardPort + portOffset;
  }

  public long pid() {
    return process.pid();
  }

  /** What the latest start has printed, on both streams. */
  public String output() throws IOException {
    return Files.readString(output);
  }

  /** Boots, and waits for the ready line. */
  public Filer start() throws IOException, InterruptedException {
    process =
        launcher("run", "--port-offset", Integer.toString(portOffset))
            .redirectInput(new File("/dev/null"))
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    Instant deadline = Instant.now().plus(PATIENCE);
    while (!output().contains("cairn ready")) {
      if (process.waitFor(Duration.ofMillis(20)) || Instant.now().isAfter(deadline)) {
        kill();
        throw new AssertionError("the filer did not become ready: " + output());
      }
    }
    return this;
  }

  /** Runs a boot that is expected to be refused, and returns its one line. */
  public String refusedBoot() throws IOException, InterruptedException {
    return Outcome.of(launcher("run", "--port-offset", Integer.toString(portOffset))).refused();
  }

  /** Runs a command that must succeed, and returns what it printed. */
  public String cmd(String line) throws IOException, InterruptedException {
    return attempt(line).succeeded();
  }

  /** Runs a command with {@code --json}. */
  public JsonElement json(String line) throws IOException, InterruptedException {
    return JsonParser.parseString(cmd(line + " --json"));
  }

  /** Runs {@code cairn cmd} with these arguments, whether or not it succeeds. */
  public Outcome attempt(String... arguments) throws IOException, InterruptedException {
    return Outcome.of(launcher("cmd", arguments));
  }

  /** Runs {@code cairn check}. */
  public Outcome check() throws IOException, InterruptedException {
    return Outcome.of(launcher("check"));
  }

  /** Sends SIGTERM, and asserts that the filer exits with success. */
  public void halt() throws IOException, InterruptedException {
    process.destroy();
    awaitCleanExit();
  }

  public void awaitCleanExit() throws IOException, InterruptedException {
    assertThat(process.waitFor(PATIENCE.toSeconds(), SECONDS)).as("the filer exits").isTrue();
    assertThat(process.exitValue()).as("the status after %s", output()).isZero();
  }

  /** Sends SIGKILL, and waits until the process is gone. */
  public void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  @Override
  public void close() {
    kill();
  }

  /** A command of the launcher, on this filer's home. */
  public ProcessBuilder launcher(String command, String... arguments) {
    List<String> words = new ArrayList<>();
    words.addAll(List.of(DISTRIBUTION + "/bin/cairn", command, "--home", home.toString()));
    words.addAll(List.of(arguments));
    return launch.apply(new ProcessBuilder(words));
  }

  /** Below the ports that the kernel hands to clients, which could take one between two boots. */
  private static int freePortOffset() throws IOException {
    // No two standard ports differ by 8 modulo 16, so the two test processes never share a port.
    int lane = 8 * (Integer.getInteger("cairn.fork", 0) % 2);
    IOException failure = new IOException("no port offset is free");
    for (int attempt = 0; attempt < 100; attempt++) {
      int offset = (ThreadLocalRandom.current().nextInt(14_720, 22_000) & -16) + lane;
      try {
        for (int port : PORTS) {
          new ServerSocket(offset + port, 1, InetAddress.getLoopbackAddress()).close();
        }
        return offset;
      } catch (IOException e) {
        failure.addSuppressed(e);
      }
    }
    throw failure;
  }
}
