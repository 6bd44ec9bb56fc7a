package cairn.shell.render;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class RenderingTest {
  private record Row(String name, long usedBytes, Optional<Duration> lag, String problem) {}

  private record Whole(DayOfWeek day, Instant created, boolean isThin, List<Row> rows) {}

  private static final Row FIRST = new Row("語\n", 1536, Optional.of(Duration.ofSeconds(61)), null);
  private static final Row SECOND = new Row("b", Long.MAX_VALUE, Optional.empty(), null);

  @Test
  void aTableLinesUpAndLeavesOutAnEmptyColumn() {
    assertThat(PlainText.of(List.of(FIRST, SECOND)))
        .isEqualTo(
            """
            NAME       USED  LAG
            語\\x0a  1.5 KiB  1m 1s
            b       8.0 EiB  -
            """);
  }

  @Test
  void aRecordIsALineForEachComponentAndThenItsTables() {
    assertThat(PlainText.of(new Whole(DayOfWeek.MONDAY, Instant.EPOCH, true, List.of(SECOND))))
        .isEqualTo(
            """
            day:     monday
            created: 1970-01-01T00:00:00Z
            is thin: yes

            NAME     USED
            b     8.0 EiB
            """);
  }

  @Test
  void jsonIsExactAndHasEveryKey() {
    assertThat(Json.line(new Whole(DayOfWeek.MONDAY, Instant.EPOCH, true, List.of(FIRST, SECOND))))
        .isEqualTo(
            """
            {"day":"monday","created":"1970-01-01T00:00:00Z","is_thin":true,"rows":[\
            {"name":"語\\n","used_bytes":1536,"lag_seconds":61,"problem":null},\
            {"name":"b","used_bytes":9223372036854775807,"lag_seconds":null,"problem":null}]}
            """);
    assertThat(Json.page("a<b")).isEqualToIgnoringWhitespace("{\"message\": \"a<b\"}");
    assertThat(Json.page(List.of())).isEqualTo("[]\n");
  }

  @Test
  void aGrowingTableHasItsHeadingsOnceAtTheStart() {
    var table = new GrowingTable();
    assertThat(table.add(SECOND)).hasLineCount(2).startsWith("NAME");
    assertThat(table.add(SECOND)).hasLineCount(1);
  }
}
