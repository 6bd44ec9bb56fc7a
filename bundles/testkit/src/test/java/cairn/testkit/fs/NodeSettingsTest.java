package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.raid.RaidLevel;
import cairn.api.storage.NodeSettings;
import cairn.testkit.device.SimulatedDisk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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

  @Test
  void anOlderCopyIsNotBuiltOnWhileTheNewerIsAway(@TempDir Path home) throws IOException {
    var box = new Box(1, RaidLevel.RAID0, 1, 8 << 20);
    box.hardware.addDisk("late", 8 << 20);
    box.boot();
    box.storage().aggregates().create("aggr1", RaidLevel.RAID0, List.of("late"), false);
    box.storage().nodeSettings().update(_ -> Map.of("test.key", "old"));
    bootWithout("d0", box, home).update(_ -> SETTINGS);

    NodeSettings behind = bootWithout("late", box, home);

    assertThatThrownBy(() -> behind.update(_ -> Map.of("test.other", "x")))
        .hasMessageContaining("may be on an aggregate that does not serve");
    assertThat(bootWithout("none", box, home).get()).isEqualTo(SETTINGS);
  }

  private static NodeSettings bootWithout(String name, Box box, Path home) throws IOException {
    box.hardware.cutPower();
    box.hardware.disks().forEach(SimulatedDisk::revive);
    box.hardware.disks().stream().filter(d -> d.name().equals(name)).forEach(SimulatedDisk::die);
    return Session.boot(box.hardware.boot(), name.hashCode(), home).storage().nodeSettings();
  }
}
