package cairn.appliance;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The life of a disk on the packaged filer. */
class DiskCommandsIT {
  @TempDir Path folder;

  @Test
  void disksAreAttachedReplacedFailedAndRemembered() throws Exception {
    Path image = folder.resolve("outside");
    byte[] foreign = new byte[32 << 20];
    foreign[1080] = 1;
    Files.write(image, foreign);
    try (Filer filer = Filer.boot(folder)) {
      filer.cmd("disk create a 32m");
      filer.cmd("aggr create small -t raid0 -d a");
      assertThat(filer.attempt("disk attach " + image).err()).contains("foreign data");
      assertThat(filer.attempt("disk fail a -f").err()).contains("would lose data");
      filer.cmd("disk attach " + image + " -f");
      assertThat(filer.attempt("disk replace d0 outside").err()).contains("too small");
      assertThat(filer.cmd("disk replace a outside -w")).contains("has replaced");
      filer.cmd("disk fail d6 -f");
      filer.cmd("disk fail d1 -f");

      filer.halt();
      Files.delete(filer.home().resolve("disks/d2"));
      filer.start();
      assertThat(states(filer))
          .containsAllEntriesOf(
              Map.of(
                  "a", "spare", "outside", "online", "d1", "failed", "d2", "missing", "d6",
                  "failed"));
      filer.cmd("disk unfail d6");
      assertThat(states(filer).get("d6")).isIn("spare", "joining", "reconstructing", "online");
    }
  }

  private static Map<String, String> states(Filer filer) throws Exception {
    return filer.json("disk list").getAsJsonArray().asList().stream()
        .map(JsonElement::getAsJsonObject)
        .collect(Collectors.toMap(disk -> text(disk, "name"), disk -> text(disk, "state")));
  }

  private static String text(JsonObject disk, String key) {
    return disk.get(key).getAsString();
  }
}
