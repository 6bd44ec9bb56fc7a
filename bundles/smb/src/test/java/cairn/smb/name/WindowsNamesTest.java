package cairn.smb.name;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.FileName;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class WindowsNamesTest {
  private static final List<String> PIECES =
      List.of(
          "a", ".", " ", ":", "\\", "\n", "é", "😀", "\uf022", "\uf029", "\uf028", "\uef80",
          "\uf000");

  @Test
  void forbiddenCharactersGetTheStandInsThatMacsUse() {
    assertThat(spell("\"*:<>?\\|\1"))
        .isEqualTo("\uf020\uf021\uf022\uf023\uf024\uf025\uf026\uf027\uf001");
    assertThat(spell("the end.")).isEqualTo("the end\uf029");
    assertThat(spell("a.b ")).isEqualTo("a.b\uf028");
    assertThat(spell("CON")).isEqualTo("CON");
    assertThat(WindowsNames.toWire(new FileName(new byte[] {'a', (byte) 0xe9})))
        .isEqualTo("a\uefe9");
  }

  @Test
  void everyNameComesBackFromASpellingThatWindowsAllows() {
    var random = new SplittableRandom(1);
    for (int round = 0; round < 20_000; round++) {
      var bytes = new ByteArrayOutputStream();
      for (int piece = random.nextInt(1, 6); piece > 0; piece--) {
        if (random.nextInt(4) == 0) {
          bytes.write(random.nextInt(0x80, 0x100));
        } else {
          bytes.writeBytes(FileName.of(PIECES.get(random.nextInt(PIECES.size()))).bytes());
        }
      }
      var name = new FileName(bytes.toByteArray());
      if (!WindowsNames.isDots(name)) {
        String spelt = WindowsNames.toWire(name);
        assertThat(spelt).matches("[^\\x00-\\x1f\"*:<>?\\\\|/]*(?<![. ])");
        assertThat(WindowsNames.fromWire(spelt)).isEqualTo(name);
      }
    }
  }

  @Test
  void noSpellingMeansADotOrASeparator() {
    for (String text : List.of("", ".", "..", "\uf029", ".\uf029", "a/b", "a\0", "a*", "\ud800")) {
      assertThat(WindowsNames.parse(text)).as(text).isNull();
    }
    for (char any = 0x80; any != 0; any++) {
      FileName name = WindowsNames.parse("a" + any);
      assertThat(name == null ? new byte[0] : name.bytes()).doesNotContain('/', 0);
    }
  }

  private static String spell(String name) {
    return WindowsNames.toWire(FileName.of(name));
  }
}
