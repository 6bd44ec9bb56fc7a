package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Handle;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.fs.check.Checker;
import cairn.fs.format.Blocks;
import cairn.testkit.device.SimulatedHardware;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A partial-stripe write over rot must leave parity right, or the disk's death loses its blocks.
 */
class RottenFreeBlocksTest {
  private static final int STRIPES = 256;
  private static final int FILES = 700;
  private static final int DISKS = 17;

  @ParameterizedTest
  @ValueSource(strings = {"d0", "d3", "d7"})
  void aDiskThatRotsAndThenDiesIsOneFault(String disk) throws IOException {
    var hardware =
        new SimulatedHardware(1, new SimulatedHardware.Settings(DISKS, 3 << 20, 4 << 20, 16));
    Session session = Session.boot(hardware.boot(), 1);
    List<String> disks = IntStream.range(0, DISKS).mapToObj(number -> "d" + number).toList();
    session.storage().aggregates().create("aggr0", RaidLevel.RAID4, disks, false);
    session.storage().volumes().create("vol0", "aggr0", 1L << 30);
    Handle root = session.root("vol0");
    for (int file = 0; file < FILES; file++) {
      session.create(root, "f" + file, new byte[Blocks.BYTES]);
      if (file % 3 == 0) {
        session.storage().aggregates().sync();
      }
    }

    for (int round = 0; round < 8; round++) {
      for (int stripe = 0; stripe < STRIPES; stripe++) {
        hardware.disk(disk).rot((1 << 20) + (long) stripe * Blocks.BYTES);
      }
      session.create(root, "late" + round, new byte[(1 + round) * Blocks.BYTES]);
      session.storage().aggregates().sync();
    }
    session.storage().close();
    hardware.disk(disk).die();

    SimulatedHardware.Stack stack = hardware.bootReadOnly();
    List<String> findings = new ArrayList<>();
    try (RaidArray array = stack.raid().open(stack.raid().find().getFirst().id(), true)) {
      Checker.check(array, stack.logs(), findings::add);
    }
    assertThat(findings).isEmpty();
  }
}
