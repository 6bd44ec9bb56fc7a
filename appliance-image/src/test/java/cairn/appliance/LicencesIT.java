package cairn.appliance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the distribution's notices to the jars that it ships. */
class LicencesIT {
  private static final Path FOLDER = Filer.DISTRIBUTION.resolve("licenses");

  @Test
  void everyThirdPartyJarHasANoticeAndEveryNoticeAJar() throws IOException {
    List<String> prefixes = inNotices("(?m)^\\| `([^`*]+)\\*`");
    try (Stream<Path> files = Files.walk(Filer.DISTRIBUTION)) {
      List<String> jars =
          files
              .map(file -> file.getFileName().toString())
              .filter(name -> name.endsWith(".jar") && !name.startsWith("cairn."))
              .toList();

      assertThat(jars).isNotEmpty().allMatch(jar -> prefixes.stream().anyMatch(jar::startsWith));
      assertThat(prefixes).allMatch(prefix -> jars.stream().anyMatch(j -> j.startsWith(prefix)));
    }
  }

  @Test
  void theTextOfEveryLicenceIsThere() throws IOException {
    assertThat(inNotices("]\\(([^:)]+)\\)"))
        .isNotEmpty()
        .allSatisfy(link -> assertThat(FOLDER.resolve(link)).isNotEmptyFile());
  }

  private static List<String> inNotices(String regex) throws IOException {
    String notices = Files.readString(FOLDER.resolve("README.md"));
    return Pattern.compile(regex).matcher(notices).results().map(found -> found.group(1)).toList();
  }
}
