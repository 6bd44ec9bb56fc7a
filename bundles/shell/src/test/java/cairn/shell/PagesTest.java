package cairn.shell;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.shell.CommandException;
import com.google.gson.JsonArray;
import com.google.gson.JsonParser;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PagesTest {
  private record Row(int number) {}

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 1000, 2001})
  void anyNumberOfPagesIsOneJsonArray(int count) throws CommandException {
    var console = new RecordingConsole();
    Pages.print(IntStream.range(0, count).mapToObj(Row::new), Row.class, true, console);
    JsonArray rows = JsonParser.parseString(console.shown.toString()).getAsJsonArray();
    assertThat(rows.asList().stream().map(row -> row.getAsJsonObject().get("number").getAsInt()))
        .isEqualTo(IntStream.range(0, count).boxed().toList());
  }
}
