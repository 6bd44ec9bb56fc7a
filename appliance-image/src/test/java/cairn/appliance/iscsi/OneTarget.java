package cairn.appliance.iscsi;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests that share a filer, each with a volume and an igroup of its own. After the last, the filer
 * must halt cleanly, have logged no failure, and pass the check.
 */
abstract class OneTarget {
  static Filer filer;
  static String target;
  private static int tests;

  final Random random = new Random(1);

  /** The name of the test's volume and igroup, for which its commands say {@code OWN}. */
  final String own = "t" + ++tests;

  /** The members of the igroup. */
  final String host = "iqn.2004-10.com.example:" + own + "-a";

  final String otherHost = "iqn.2004-10.com.example:" + own + "-b";

  private final List<AutoCloseable> opened = new ArrayList<>();

  @BeforeAll
  static void boot(@TempDir Path folder) throws Exception {
    filer = Filer.boot(folder);
    target = filer.cmd("iscsi nodename").strip();
  }

  @AfterEach
  void disconnect() throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
  }

  @AfterAll
  static void haltAndCheck() throws Exception {
    try (Filer stopping = filer) {
      stopping.halt();
      stopping.check().succeeded();
      assertThat(log())
          .doesNotContain("Failed to serve", "A SCSI command failed", "Cannot refresh");
    }
  }

  static String log() throws IOException {
    return Files.readString(filer.home().resolve("logs/cairn.log"));
  }

  /** Makes the volume and the igroup, and maps {@code /vol/OWN/lun} as LUN 0. */
  void provide(String volumeSize, String lunOptions, String... more) throws Exception {
    provideOn("aggr0", volumeSize, lunOptions, more);
  }

  void provideOn(String aggregate, String volumeSize, String lunOptions, String... more)
      throws Exception {
    cmd(
        "vol create OWN " + aggregate + " " + volumeSize,
        "snap sched OWN 0 0 0",
        "lun create " + lunOptions + " /vol/OWN/lun",
        "igroup create OWN " + host + " " + otherHost,
        "lun map /vol/OWN/lun OWN 0",
        String.join("\n", more));
  }

  String cmd(String... lines) throws Exception {
    return filer.cmd(String.join("\n", lines).replace("OWN", own));
  }

  String refused(String line) throws Exception {
    return filer.attempt(line.replace("OWN", own)).refused().replace(own, "OWN");
  }

  JsonObject row(String line) throws Exception {
    var result = filer.json(line.replace("OWN", own));
    return (result.isJsonArray() ? result.getAsJsonArray().get(0) : result).getAsJsonObject();
  }

  long number(String line, String key) throws Exception {
    return row(line).get(key).getAsLong();
  }

  Initiator connect(String name) throws IOException {
    var initiator = new Initiator(filer, name);
    opened.add(initiator);
    return initiator;
  }

  Initiator logIn(String name, String... offers) throws IOException {
    return connect(name).logIn(target, offers);
  }

  /** Logs in with libiscsi. */
  Disk attach(String name) throws IOException {
    var disk = new LibiscsiDisk(filer, name, target);
    opened.add(disk);
    return disk;
  }

  String url(String credentials) {
    return "iscsi://%s127.0.0.1:%d/%s/0".formatted(credentials, filer.port(3260), target);
  }

  byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
