package cairn.smb.name;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileName;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class SharePathTest {
  private static final List<FileName> AB = List.of(FileName.of("a"), FileName.of("b"));

  @Test
  void readsNamesStreamsAndVersions() {
    assertThat(SharePath.parse("").names()).isEmpty();
    assertThat(SharePath.parse("a\\b\\")).isEqualTo(new SharePath(AB, null, false, null));
    assertThat(SharePath.parse("a\\b::$DATA")).isEqualTo(new SharePath(AB, null, true, null));
    assertThat(SharePath.parse("a\\b:s*:$data"))
        .isEqualTo(new SharePath(AB, FileName.of("s*"), true, null));
    assertThat(SharePath.parse("a\\@GMT-2026.03.01-08.00.00\\b"))
        .isEqualTo(new SharePath(AB, null, false, Instant.parse("2026-03-01T08:00:00Z")));
    assertThat(SharePath.parse("@GMT-2026.02.30-08.00.00").names()).hasSize(1);
  }

  @Test
  void refusesWhatCouldLeadAnywhereButDown() {
    assertThatThrownBy(() -> SharePath.parse("a\\..\\..")).hasMessage("OBJECT_PATH_SYNTAX_BAD");
    for (String path :
        List.of(
            ".\\a",
            "a\\\\b",
            "../a",
            "a\\.\uf029",
            "a:..",
            "a:.",
            "a:.snapshot",
            "a:s\\b",
            "a:s/b",
            "a:",
            "a:s:",
            "a:s:$FOO",
            "a:::$DATA")) {
      assertThatThrownBy(() -> SharePath.parse(path), path).hasMessage("OBJECT_NAME_INVALID");
    }
  }

  @Test
  void limitsTheDepth() {
    assertThat(SharePath.parse("a\\".repeat(SharePath.MAX_DEPTH)).names()).hasSize(1024);
    assertThatThrownBy(() -> SharePath.parse("a\\".repeat(SharePath.MAX_DEPTH + 1)))
        .hasMessage("NAME_TOO_LONG");
  }
}
