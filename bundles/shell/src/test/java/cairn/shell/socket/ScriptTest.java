package cairn.shell.socket;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import cairn.shell.parse.Tokenizer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptTest {
  private static List<String> read(byte[] bytes) throws IOException {
    return Script.read(new ByteArrayInputStream(bytes), "setup");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void aMarkNamesTheEncodingAndLinesEndInAnyWay(String encoding) throws IOException {
    assertThat(read("\uFEFFdf é\r\nsync\rversion\n".getBytes(encoding)))
        .containsExactly("df é", "sync", "version");
  }

  @Test
  void anUnmarkedEncodingIsRefusedWithItsLine() {
    assertThatIOException()
        .isThrownBy(() -> read("sync\ndf é\n".getBytes(ISO_8859_1)))
        .withMessage("setup:2: this is not UTF-8 text; save it as UTF-8");
    assertThatIOException()
        .isThrownBy(() -> read("sync\n".getBytes(UTF_16LE)))
        .withMessageStartingWith("setup:1:");
  }

  @Test
  void aHugeFileIsRefused() {
    assertThatIOException()
        .isThrownBy(() -> read(new byte[Script.MAX_BYTES + 1]))
        .withMessageContaining("16 MiB");
  }

  @Test
  void wordsThatTheHostShellHasSplitStayWhole() throws Exception {
    Request request = Request.parse(new String[] {"vol rename", "a \"b\\", "--home", "h", "-f"});

    assertThat(request.home()).hasToString("h");
    assertThat(Tokenizer.split(request.lines().getFirst()))
        .containsExactly("vol", "rename", "a \"b\\", "-f");
  }
}
