package cairn.iscsi.lun;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ViewsTest {
  @Test
  void neitherOfTwoUnitsWithOneIdIsServed() {
    List<String> clashes = new ArrayList<>();

    Map<String, Map<Integer, String>> views =
        Views.of(
            Map.of("a", Map.of("g", 0), "b", Map.of("h", 0), "c", Map.of("g", 1, "h", 1)),
            Map.of("g", List.of("both", "one"), "h", List.of("both")),
            Map.of(),
            (initiator, id) -> clashes.add(initiator + id));

    assertThat(views).isEqualTo(Map.of("both", Map.of(1, "c"), "one", Map.of(0, "a", 1, "c")));
    assertThat(clashes).containsExactly("both0");
  }
}
