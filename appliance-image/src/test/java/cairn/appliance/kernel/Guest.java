package cairn.appliance.kernel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A Linux kernel under QEMU, joined by a tap device to a network namespace that has nothing else. A
 * filer that is started {@link #beside} it has the standard ports at {@link #FILER}.
 */
final class Guest implements AutoCloseable {
  static final String FILER = "10.9.0.1";
  static final String ADDRESS = "10.9.0.2";

  private static final Path SCRIPTS = Path.of("src/test/guest").toAbsolutePath();
  private static final Path KERNEL = Path.of("target/guest").toAbsolutePath();
  private static final Duration PATIENCE = Duration.ofMinutes(10);
  private static final Pattern ENDED = Pattern.compile("ended ([0-9]+)\\r?\\n");

  /** What the guest has as /mnt/work. */
  final Path work;

  private final Path console;
  private final Process qemu;
  private int scripts;

  Guest(Path folder) throws Exception {
    Outcome.of(List.of(SCRIPTS + "/prepare", KERNEL.toString())).succeeded();
    work = Files.createDirectories(folder.resolve("work"));
    console = folder.resolve("console");
    Files.copy(SCRIPTS.resolve("workloads"), work.resolve("workloads"));
    String start =
        """
        PATH=$PATH:/usr/sbin:/sbin
        ip link set lo up && ip tuntap add tap0 mode tap && ip addr add %s/24 dev tap0 && ip link set tap0 up &&
        exec qemu-system-x86_64 -accel tcg -m 1024 -nodefaults -display none -serial stdio -no-reboot \
          -kernel "$1/vmlinuz" -initrd "$1/initrd" \
          -append "console=ttyS0 quiet panic=-1 mitigations=off unpacked=$1/unpacked" \
          -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
          -virtfs "local,path=$2,mount_tag=work,security_model=none" \
          -netdev tap,id=net,ifname=tap0,script=no,downscript=no -device virtio-net-pci,netdev=net,romfile=
        """
            .formatted(FILER);
    qemu =
        new ProcessBuilder(
                "unshare", "--net", "sh", "-c", start, "-", KERNEL.toString(), work.toString())
            .redirectErrorStream(true)
            .redirectOutput(console.toFile())
            .start();
    try {
      awaitEnd();
    } catch (AssertionError failure) {
      close();
      throw failure;
    }
  }

  /** Has a filer's launcher run in the guest's network. */
  ProcessBuilder beside(ProcessBuilder launcher) {
    List<String> words = new ArrayList<>(launcher.command());
    if (words.contains("--port-offset")) {
      words.set(words.indexOf("--port-offset") + 1, "0");
      words.addAll(List.of("--listen", FILER));
    }
    words.addAll(0, List.of("nsenter", "--net", "--target", Long.toString(qemu.pid())));
    return launcher.command(words);
  }

  /** Runs a Bash script, which must succeed, and returns all that it printed. */
  String run(String script) throws Exception {
    start(script);
    return finish();
  }

  void start(String script) throws IOException {
    scripts++;
    Files.writeString(
        work.resolve("script" + scripts), "source /mnt/work/workloads\n" + script + "\n");
    qemu.getOutputStream().write(("script" + scripts + "\n").getBytes(UTF_8));
    qemu.getOutputStream().flush();
  }

  boolean isBusy() throws IOException {
    return statuses().size() <= scripts;
  }

  String finish() throws Exception {
    int status = awaitEnd();
    String output = output();
    assertThat(status)
        .as("the status of a script that printed: %s%nwith the console: %s", output, console())
        .isZero();
    return output;
  }

  String console() throws IOException {
    return Files.readString(console, ISO_8859_1);
  }

  @Override
  public void close() {
    qemu.destroyForcibly().onExit().join();
  }

  private String output() throws IOException {
    Path file = work.resolve("script" + scripts + ".out");
    return Files.exists(file) ? new String(Files.readAllBytes(file), UTF_8) : "";
  }

  private int awaitEnd() throws Exception {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (isBusy()) {
      if (qemu.waitFor(Duration.ofMillis(50)) || Instant.now().isAfter(deadline)) {
        throw new AssertionError("the guest is stuck after: " + output() + console());
      }
    }
    return statuses().getLast();
  }

  private List<Integer> statuses() throws IOException {
    return ENDED
        .matcher(console())
        .results()
        .map(found -> Integer.parseInt(found.group(1)))
        .toList();
  }
}
