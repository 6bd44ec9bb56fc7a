package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.raid.RaidLevel;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The node's settings last as long as any aggregate does. */
class NodeSettingsTest {
  private static final Map<String, String> SETTINGS = Map.of("test.key", "a/value");

  @Test
  void theyOutliveTheAggregateThatFirstHadThem() throws IOException {
    var box = new Box(1, RaidLevel.RAID0, 1, 8 << 20);
    box.storage().nodeSettings().update(_ -> SETTINGS);
    box.hardware.addDisk("late", 8 << 20);
    box.check();
    box.storage().aggregates().create("aggr1", RaidLevel.RAID0, List.of("late"), false);
    box.storage().volumes().destroy("vol0");
    box.storage().aggregates().destroy("aggr0");

    box.check();

    assertThat(box.storage().nodeSettings().get()).isEqualTo(SETTINGS);
  }

  @Test
  void theyAreNotStartedAfreshWhileTheirAggregateIsAway() throws IOException {
    var box = new Box(1, RaidLevel.RAID0, 1, 8 << 20);
    box.storage().nodeSettings().update(_ -> SETTINGS);
    box.hardware.disk("d0").die();
    box.hardware.addDisk("late", 8 << 20);
    box.boot();
    box.storage().aggregates().create("aggr1", RaidLevel.RAID0, List.of("late"), false);

    assertThatThrownBy(() -> box.storage().nodeSettings().update(_ -> Map.of("test.other", "x")))
        .hasMessageContaining("may be on an aggregate that does not serve");
  }
}
