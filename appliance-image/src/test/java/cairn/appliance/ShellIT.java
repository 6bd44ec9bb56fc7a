package cairn.appliance;

import static cairn.appliance.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands, through {@code cairn cmd}. The tests share a filer and keep to their own names. */
class ShellIT {
  private static final long ROOT_INODE = 2;

  @TempDir static Path folder;
  private static Filer filer;

  @BeforeAll
  static void boot() throws Exception {
    filer = Filer.boot(folder);
  }

  @AfterAll
  static void haltAndCheck() throws Exception {
    try (Filer last = filer) {
      last.halt();
      last.check().succeeded();
      assertThat(last.home().resolve("logs/cairn.log")).content().doesNotContain(" ERROR ");
    }
  }

  private static JsonObject row(String command) throws Exception {
    return filer.json(command).getAsJsonArray().get(0).getAsJsonObject();
  }

  private static List<String> column(String command, String key) throws Exception {
    return filer.json(command).getAsJsonArray().asList().stream()
        .map(row -> row.getAsJsonObject().get(key).getAsString())
        .toList();
  }

  @Test
  void aFirstBootMakesTheHomeAnAggregateASpareAndAVolume() throws Exception {
    assertThat(filer.home().toFile().list())
        .contains("disks", "nvlog", "deploy", "logs", "admin-password");
    assertThat(filer.cmd("sysconfig -r"))
        .containsPattern("aggr0 +raid_dp +0 +dparity +d\\d +16.0 GiB +online")
        .containsPattern("spare +d6");
    assertThat(column("aggr status aggr0", "state")).containsExactly("online");
    assertThat(row("vol status vol0").toString())
        .startsWith(
            "{\"name\":\"vol0\",\"aggregate\":\"aggr0\",\"node\":\"cairn\",\"state\":\"online\"");
    for (String df : List.of("df", "df -h /vol/vol0", "df -A aggr0")) {
      assertThat(row(df).keySet())
          .contains("name", "total_bytes", "used_bytes", "available_bytes", "snapshot_bytes");
    }
  }

  @Test
  void volumesKeepTheNamesThatWereTyped() throws Exception {
    filer.cmd("vol create 007 aggr0 1.5G");
    assertThat(column("df 007", "total_bytes")).containsExactly("1610612736");
    filer.cmd("vol rename 007 null");
    filer.cmd("vol size null 2GiB");
    assertThat(column("df null", "total_bytes")).containsExactly("2147483648");
    assertThat(filer.attempt("vol create null aggr0 1g").refused()).contains("null");

    filer.cmd("vol offline null");
    assertThat(column("vol status null", "state")).containsExactly("offline");
    filer.cmd("vol online null");
    assertThat(filer.cmd("cairn:vol status null")).contains("online");

    assertThat(filer.attempt("vol destroy null").refused()).contains("add -f");
    filer.cmd("vol destroy null -f");
    assertThat(filer.attempt("df null").refused()).contains("there is no volume null");
  }

  @Test
  void anInodeIsFoundByItsNumber() throws Exception {
    assertThat(column("inodepath -v vol0 " + ROOT_INODE, "path")).containsExactly("/vol/vol0");
    assertThat(filer.attempt("inodepath -v vol0 -a 999999999").refused()).contains("999999999");
  }

  @Test
  void anAggregateIsMadeGrownScrubbedAndDestroyed() throws Exception {
    filer.cmd("disk create e0 1g\ndisk create e1 1g\ndisk create e2 1g");
    filer.cmd("aggr create small -t raid4 -d e0 e1");
    long firstBytes = row("df -A small").get("total_bytes").getAsLong();
    filer.cmd("aggr add small -d e2 -w\nvol create held small 100m\nsync");
    assertThat(row("df -A small").get("total_bytes").getAsLong()).isGreaterThan(firstBytes);
    assertThat(filer.json("aggr scrub small -w").getAsJsonObject().get("lost_blocks").getAsLong())
        .isZero();

    assertThat(filer.attempt("aggr destroy small -f").refused()).contains("volume");
    filer.cmd("vol destroy held -f\naggr destroy small -f");
    assertThat(column("aggr status", "name")).containsExactly("aggr0");
    assertThat(filer.cmd("sysconfig -r")).containsPattern("spare +e2");
  }

  @Test
  void aFileOfCommandsStopsAtTheFirstFailure() throws Exception {
    Path file = folder.resolve("commands");
    Files.writeString(
        file,
        "# Two\r\nvol create one aggr0 1g\r\nvol frob\r\nvol create two aggr0 1g\r\n",
        UTF_16);

    assertThat(filer.attempt("-f", file.toString()).refused())
        .startsWith(file + ":3: unknown command 'vol frob'");
    assertThat(column("vol status", "name")).contains("one").doesNotContain("two");
  }

  @Test
  void stoppingAModuleTakesAwayWhatStandsOnIt() throws Exception {
    filer.cmd("module stop fs");
    assertThat(filer.cmd("module list"))
        .containsPattern("fs +stopped")
        .containsPattern("nfs +waiting");
    assertThat(filer.attempt("df").refused()).contains("unknown command");

    filer.cmd("module start fs");
    assertThat(column("module list", "state")).containsOnly("running");
    assertThat(column("df", "name")).contains("vol0");
    assertThat(filer.attempt("module stop shell").refused()).contains("'halt'");
  }

  @Test
  void aBundleComesAndGoesWithItsFileInDeploy() throws Exception {
    var manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest.getMainAttributes().putValue("Bundle-ManifestVersion", "2");
    manifest.getMainAttributes().putValue("Bundle-SymbolicName", "org.example.guest");
    Path file = filer.home().resolve("deploy/guest.jar");
    new JarOutputStream(Files.newOutputStream(file), manifest).close();
    eventually(
        () -> assertThat(filer.cmd("module list")).containsPattern("example.guest +running"));

    Files.delete(file);
    eventually(() -> assertThat(filer.cmd("module list")).doesNotContain("guest"));
  }

  @Test
  void optionsAndEventsOutliveACrash() throws Exception {
    assertThat(filer.attempt("options fs.cache_size plenty").refused()).contains("plenty");
    filer.cmd("options fs.cache_size 256m");
    filer.kill();
    filer.start();

    assertThat(column("options fs.cache_size", "value")).containsExactly("256m");
    assertThat(column("events", "code")).filteredOn("node.ready"::equals).hasSize(2);
  }

  @Test
  void theSystemDescribesItself() throws Exception {
    assertThat(filer.json("version").getAsJsonObject().keySet()).contains("version");
    assertThat(filer.json("uptime").getAsJsonObject().keySet()).contains("uptime_seconds");
    assertThat(filer.json("sysstat -c 1").getAsJsonObject().keySet()).contains("cpu_percent");
    assertThat(filer.cmd("felix:lb -s")).contains("org.apache.felix.scr");
  }

  @Test
  void theManualHasEveryCommand() throws Exception {
    String manual = Files.readString(Filer.DISTRIBUTION.resolve("docs/commands.md"));
    assertThat(column("help", "command"))
        .allSatisfy(name -> assertThat(manual).contains("`" + name));
  }
}
