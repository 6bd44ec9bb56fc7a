package cairn.appliance.mirror;

import static cairn.appliance.mirror.TwoFilers.MIRROR_PORT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import cairn.appliance.nfs.Mount;
import cairn.appliance.nfs.NfsException;
import com.google.gson.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Types the commands of {@code docs/disaster-recovery.md}, and plays the clients in between. */
class DisasterRecoveryIT {
  /** A command, and the refusal that the page shows for it, if any. */
  private static final Pattern COMMAND =
      Pattern.compile("(?m)^(paris|berlin)> (.*)(?:\n(snapmirror .*))?");

  private final List<String> sections = new ArrayList<>();
  private Filer paris;
  private Filer berlin;

  @Test
  void theDrillLosesOnlyWhatItSaysItWill(@TempDir Path folder) throws Exception {
    String page = Files.readString(Filer.DISTRIBUTION.resolve("docs/disaster-recovery.md"));
    sections.addAll(List.of(page.split("\n## ", -1)));
    sections.removeFirst();
    try (var filers = new TwoFilers(folder)) {
      paris = filers.source;
      berlin = filers.destination;
      put(paris, "vol0", "early");
      follow("Prepare");
      NfsException.assertFails(NfsException.EROFS, () -> put(berlin, "copy", "refused"));
      put(paris, "vol0", "late");
      follow("Rehearse");

      put(paris, "vol0", "unsent");
      paris.kill();
      follow("Fail over");
      assertHolds(berlin, "copy", "early", "late");
      put(berlin, "copy", "meanwhile");

      paris.start();
      follow("Bring the first filer up to date");
      put(berlin, "copy", "last");
      follow("Fail back");
      assertThat(sections).isEmpty();

      put(paris, "vol0", "again");
      berlin.cmd("snapmirror update copy -w");
      assertHolds(paris, "vol0", "early", "late", "meanwhile", "last", "again");
      assertHolds(berlin, "copy", "early", "late", "meanwhile", "last", "again");
      JsonObject mirror = TwoFilers.show(berlin, "copy");
      assertThat(mirror.get("interval_seconds").getAsLong()).isEqualTo(900);
      assertThat(paris.cmd("snap list vol0").lines().filter(line -> line.contains("mirror.")))
          .singleElement()
          .asString()
          .contains(mirror.get("snapshot").getAsString());
      assertThat(berlin.json("snapmirror destinations").getAsJsonArray()).isEmpty();
    }
  }

  private void follow(String heading) throws Exception {
    String section = sections.removeFirst();
    assertThat(section).startsWith(heading + "\n");
    String printed = "";
    for (Matcher line = COMMAND.matcher(section); line.find(); ) {
      Filer filer = line.group(1).equals("paris") ? paris : berlin;
      String command =
          line.group(2)
              .replace("TOKEN", printed.strip())
              .replace("192.0.2.1:20566", "127.0.0.1:" + paris.port(MIRROR_PORT))
              .replace("192.0.2.2:20566", "127.0.0.1:" + berlin.port(MIRROR_PORT));
      assertThat(command).doesNotContain("192.0.2.");
      if (line.group(3) == null) {
        printed = filer.cmd(command);
      } else {
        // If the hour has just turned, a scheduled snapshot is named too.
        String shown = line.group(3).replace("; add -f", "...; add -f");
        assertThat(filer.attempt(command).refused()).containsSubsequence(shown.split("\\.{3}", -1));
      }
    }
  }

  private static void put(Filer filer, String volume, String name) {
    TwoFilers.put(filer, "/vol/" + volume, name, name.getBytes(UTF_8));
  }

  private static void assertHolds(Filer filer, String volume, String... names) {
    try (var mount = new Mount(filer, "/vol/" + volume)) {
      assertThat(mount.list("/"))
          .filteredOn(name -> !name.equals(".snapshot"))
          .containsExactlyInAnyOrder(names);
      assertThat(names)
          .allSatisfy(name -> assertThat(mount.get("/" + name)).asString(UTF_8).isEqualTo(name));
    }
  }
}
