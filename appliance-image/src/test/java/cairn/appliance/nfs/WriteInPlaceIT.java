package cairn.appliance.nfs;

import static cairn.appliance.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import cairn.appliance.Outcome;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Marked files, as an NFS client and an administrator see them. */
class WriteInPlaceIT extends OneFiler {
  private final Random random = new Random(1);

  @Test
  void anAgedFileKeepsEveryPvbnWhileItsTwinFragments() throws Exception {
    try (var volume = new SnapshotVolume(filer, "aged")) {
      Table marked = Table.fill(volume.mount, "/marked", 256);
      Table twin = Table.fill(volume.mount, "/twin", 256);
      volume.cmd("wip on /vol/VOL/marked");
      Table.Layout first = marked.layout(volume);
      Table.Layout before = first;
      List<Table> frozen = new ArrayList<>();

      for (int round = 0; round < 4; round++) {
        volume.cmd("snap create VOL s" + round);
        frozen.add(marked.in("s" + round));
        marked.age(volume.mount, new Random(round), 5000);
        twin.age(volume.mount, new Random(round), 5000);
        Table.Layout after = marked.layout(volume);
        assertThat(Arrays.mismatch(after.pvbns(), first.pvbns())).isEqualTo(-1);
        assertNewVvbnsWhereWritten(frozen.getLast(), before, marked, after);
        before = after;
      }

      marked.verify(volume.mount);
      frozen.forEach(old -> old.verify(volume.mount));
      assertThat(volume.number("file layout /vol/VOL/twin", "extents")).isGreaterThan(15_000);
      JsonObject status = volume.rows("wip status /vol/VOL/marked").getFirst();
      assertThat(status.get("displaced").getAsLong()).isBetween(35_000L, 40_000L);
      assertThat(status.get("anywhere").getAsLong()).isZero();
    }
  }

  @Test
  void reallocateMendsAFileAndARestoreIsMendedUnasked() throws Exception {
    try (var volume = new SnapshotVolume(filer, "mended")) {
      Table table = Table.fill(volume.mount, "/table", 16);
      table.age(volume.mount, random, 500);
      volume.cmd("snap create VOL old");
      Table old = table.in("old");
      assertThat(volume.cmd("file layout /vol/VOL/table")).containsPattern("\\[[-x]{64}]");

      assertThat(volume.cmd("wip on /vol/VOL/table", "reallocate /vol/VOL/table -w"))
          .contains("moved 16");
      assertThat(old.layout(volume).extents()).isLessThanOrEqualTo(4);

      volume.cmd("snap create VOL marked");
      table.age(volume.mount, random, 500);
      volume.cmd("snap restore -s marked VOL -f");
      eventually(() -> assertThat(table.layout(volume).extents()).isLessThanOrEqualTo(4));
      new Table(table.path(), old.seeds()).verify(volume.mount);
      old.verify(volume.mount);
    }
  }

  @Test
  void newFilesInheritTheMarkFromAnywhereAbove() throws Exception {
    try (var volume = new SnapshotVolume(filer, "heirs")) {
      volume.cmd("qtree create /vol/VOL/q", "snap create VOL s");
      volume.mount.call("mkdir", "/q/deep");
      volume.mount.put("/q/deep/old", new byte[1]);
      volume.mount.call("symlink", "old", "/q/deep/link");

      volume.cmd("wip on /vol/VOL");
      volume.mount.put("/q/deep/new", new byte[1]);
      assertThat(marks(volume)).containsExactly(false, true);
      volume.cmd("wip on /vol/VOL/q -r");
      assertThat(marks(volume)).containsExactly(true, true);
      volume.cmd("wip off /vol/VOL/q/deep/new");
      assertThat(marks(volume)).containsExactly(true, false);

      assertThat(volume.refused("wip on /vol/VOL/missing")).contains("does not exist");
      assertThat(volume.refused("wip on /vol/VOL/q/deep/link")).contains("not a regular file");
      assertThat(volume.refused("wip off /vol/VOL/.snapshot/s/q")).contains("snapshot");
      assertThat(volume.refused("reallocate /vol/VOL/q")).contains("not a regular file");
      assertThat(volume.rows("file layout /vol/VOL/q/deep/old").getFirst().has("blocks")).isFalse();
    }
  }

  @Test
  void aKilledFilerRecoversWithNoPolicyBundle(@TempDir Path bare) throws Exception {
    Table table;
    Table old;
    try (var volume = new SnapshotVolume(filer, "bare")) {
      volume.cmd("wip on /vol/VOL");
      table = Table.fill(volume.mount, "/table", 8);
      volume.cmd("snap create VOL old");
      old = table.in("old");
      table.age(volume.mount, random, 300);
      assertThat(volume.number("wip status /vol/VOL/table", "displaced")).isPositive();
      table.age(volume.mount, random, 300);
    }
    filer.kill();

    try {
      filer.launchedBy(withoutWip(bare)).start();
      assertThat(filer.cmd("policy show")).doesNotContain("wip");
      try (var volume = new Mount(filer, "/vol/bare")) {
        table.verify(volume);
        old.verify(volume);
      }
    } finally {
      filer.kill();
      filer.launchedBy(UnaryOperator.identity()).start();
    }
  }

  @Test
  @Tag("long")
  void aDeployedPolicyKeepsALayoutThroughAKillAndAHalt() throws Exception {
    Path deployed = filer.home().resolve("deploy/wip-auto.jar");
    try (Stream<Path> optional = Files.list(Filer.DISTRIBUTION.resolve("optional"))) {
      Files.copy(optional.findFirst().orElseThrow(), deployed);
    }
    eventually(() -> assertThat(filer.cmd("policy show")).containsPattern("wip-auto +100 +active"));
    var volume = new SnapshotVolume(filer, "learnt");
    Table table;
    Table.Layout first;
    try (volume) {
      table = Table.fill(volume.mount, "/table", 8);
      first = table.layout(volume);
      table.verify(volume.mount);
      table.age(volume.mount, random, 100);
      assertThat(volume.cmd("sync", "wip auto")).contains("/vol/learnt/table");
      eventually(() -> assertThat(filer.home().resolve("wip-auto")).exists());
      table.age(volume.mount, random, 100);
    }

    filer.kill();
    try (var again = new Mount(filer.start(), volume.path)) {
      table.age(again, random, 100);
    }
    filer.halt();

    try (var again = new Mount(filer.start(), volume.path)) {
      table.verify(again);
    }
    assertThat(table.layout(volume).pvbns()).isEqualTo(first.pvbns());
    Files.delete(deployed);
    eventually(() -> assertThat(filer.cmd("policy show")).containsPattern("wip +-100 +active"));
  }

  @Test
  void theManualsPolicyBuildsAndTakesOver(@TempDir Path folder) throws Exception {
    String manual = Files.readString(Filer.DISTRIBUTION.resolve("docs/policies.md"));
    String steps = manual.substring(manual.indexOf("## 2."), manual.indexOf("## 5."));
    String script =
        Pattern.compile("(?s)```sh\n(.*?)```")
            .matcher(steps)
            .results()
            .map(block -> block.group(1))
            .collect(Collectors.joining());
    var shell = new ProcessBuilder("bash", "-ec", script).directory(folder.toFile());
    shell.environment().put("JAVA_HOME", System.getProperty("java.home"));
    shell.environment().put("CAIRN", Filer.DISTRIBUTION.toString());
    shell.environment().put("FILER", filer.home().toString());

    Outcome.of(shell).succeeded();

    eventually(
        () -> assertThat(filer.cmd("policy show")).containsPattern("large-files +0 +active"));
    Files.delete(filer.home().resolve("deploy/large-files.jar"));
    eventually(() -> assertThat(filer.cmd("policy show")).doesNotContain("large-files"));
  }

  private static void assertNewVvbnsWhereWritten(
      Table old, Table.Layout before, Table now, Table.Layout after) {
    IntStream wrong =
        IntStream.range(0, after.vvbns().length)
            .filter(
                fbn ->
                    (old.seeds()[fbn / 2] == now.seeds()[fbn / 2])
                        != (before.vvbns()[fbn] == after.vvbns()[fbn]));
    assertThat(wrong.limit(10)).isEmpty();
  }

  private static List<Boolean> marks(SnapshotVolume volume) throws Exception {
    return volume
        .cmd("wip status /vol/VOL/q/deep/old --json", "wip status /vol/VOL/q/deep/new --json")
        .lines()
        .filter(line -> line.contains("\"marked\""))
        .map(line -> line.contains("true"))
        .toList();
  }

  /** Launches from a copy of the distribution that has neither policy. */
  private static UnaryOperator<ProcessBuilder> withoutWip(Path folder) throws IOException {
    Path copy = folder.resolve("cairn");
    try (Stream<Path> files = Files.walk(Filer.DISTRIBUTION)) {
      for (Path file : files.toList()) {
        if (!file.getFileName().toString().startsWith("cairn.wip")) {
          Path target = copy.resolve(Filer.DISTRIBUTION.relativize(file));
          Files.copy(file, target, StandardCopyOption.COPY_ATTRIBUTES);
        }
      }
    }
    return builder -> {
      builder.command().set(0, copy + "/bin/cairn");
      return builder;
    };
  }
}
