package cairn.smb.name;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.FileName;
import java.util.List;
import org.junit.jupiter.api.Test;

class WildcardTest {
  private static final List<String> NAMES = List.of("a", "ab", "a.txt", "ab.c.TXT", "É.txt");

  @Test
  void matchesWithoutRegardToCase() {
    assertThat(matching("")).isEqualTo(NAMES);
    assertThat(matching("*.*")).isEqualTo(NAMES);
    assertThat(matching("*.txt")).containsExactly("a.txt", "ab.c.TXT", "É.txt");
    assertThat(matching("A?")).containsExactly("ab");
    assertThat(matching("é*")).containsExactly("É.txt");
  }

  @Test
  void knowsTheWildcardsOfDos() {
    assertThat(matching("<")).containsExactly("a", "ab");
    assertThat(matching("a<.txt")).containsExactly("a.txt", "ab.c.TXT");
    assertThat(matching("a>>")).containsExactly("a", "ab");
    assertThat(matching("a>>.txt")).containsExactly("a.txt");
    assertThat(matching("a\"*")).containsExactly("a", "a.txt");
  }

  @Test
  void aPatternWithoutWildcardsIsAName() {
    assertThat(new Wildcard("why\uf025").literal()).isEqualTo(FileName.of("why?"));
    assertThat(new Wildcard("why?").literal()).isNull();
    assertThat(new Wildcard("..").literal()).isNull();
  }

  @Test
  void aPatternThatWouldMakeABacktrackerRunForeverEnds() {
    assertThat(new Wildcard("*a".repeat(120) + "b").matches("a".repeat(255))).isFalse();
  }

  private static List<String> matching(String pattern) {
    return NAMES.stream().filter(new Wildcard(pattern)::matches).toList();
  }
}
