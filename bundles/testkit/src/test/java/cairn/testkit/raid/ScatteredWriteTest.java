package cairn.testkit.raid;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import cairn.api.raid.RaidLevel;
import cairn.api.raid.StripeWrite;
import cairn.raid.format.Layout;
import cairn.testkit.device.SimulatedDisk;
import cairn.testkit.raid.Client.Run;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Short runs that lie far apart, written in one call. */
class ScatteredWriteTest {
  private static final int COLUMNS = 3;
  private static final int STRIPES = 70_000;

  /** Two of them touch, one has no live block, and the last is beyond what 16 bits reach. */
  private static final List<Run> RUNS =
      List.of(new Run(3, 2), new Run(5, 1), new Run(40, 2), new Run(900, 1), new Run(69_000, 2));

  private static final Run EMPTY = RUNS.get(2);

  @Test
  void readOnlyTheirStripesAndShareTwoFlushes() throws IOException {
    Rig rig = Rig.of(1, RaidLevel.RAID_DP, COLUMNS + 2, 0, 1024);
    rig.write(0, 1024, (column, _) -> column != 1);
    List<Run> runs = IntStream.range(0, 128).mapToObj(index -> new Run(8L * index, 2)).toList();
    long readBytes = sum(rig, SimulatedDisk::readBytes);
    long flushes = sum(rig, SimulatedDisk::flushes);
    rig.stack.scheduler().await(rig.client().writeAll(0, runs, rig.random, (_, _) -> true));
    assertThat(sum(rig, SimulatedDisk::readBytes) - readBytes)
        .isEqualTo((COLUMNS + 2L) * StripeWrite.MAX_STRIPES * BLOCK_BYTES);
    assertThat(sum(rig, SimulatedDisk::flushes) - flushes)
        .as("two on each parity disk, and one on the data disk")
        .isEqualTo(5);
    rig.client().assertSound();
  }

  @ParameterizedTest
  @EnumSource(RaidLevel.class)
  void leaveNoHoleAfterACutAtAnyWriteAndAnyLossOfDisks(RaidLevel level) throws IOException {
    int members = COLUMNS + level.parityDisks();
    for (int lost = 0; lost < 1 << members; lost++) {
      boolean finished = Integer.bitCount(lost) > level.parityDisks();
      for (int cut = 0; !finished; cut++) {
        Rig rig = prepare(100L * lost + cut, level);
        rig.hardware.cutPowerAfter(cut);
        CompletableFuture<Void> write = rig.client().writeAll(0, RUNS, rig.random, (_, _) -> true);
        rig.stack.scheduler().runUntil(write::isDone);
        finished = !write.isCompletedExceptionally();
        rig.hardware.cutPower();
        for (int disk = 0; disk < members; disk++) {
          if ((lost >> disk & 1) != 0) {
            rig.disk(disk).die();
          }
        }
        rig.reboot();
        assertThat(rig.client().unreadable()).as("lost %x, cut %d", lost, cut).isEmpty();
        rig.client().assertSound();
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"RAID4", "RAID_DP"})
  void foldNoBadBlockIntoParity(RaidLevel level) throws IOException {
    for (int bad = 0; bad < COLUMNS + level.parityDisks(); bad++) {
      Rig rig = prepare(bad, level);
      rig.disk(bad).rot(Layout.offsetBytes(4));
      rig.disk(bad).makeUnreadable(Layout.offsetBytes(900));
      rig.disk(bad).rot(Layout.offsetBytes(69_001));
      rig.stack.scheduler().await(rig.client().writeAll(0, RUNS, rig.random, (_, _) -> true));
      rig.client().assertSound();
      rig.disk(0).die();
      rig.client().assertSound();
    }
  }

  @Test
  void mustBeInOrderAndFitOneRecord() throws IOException {
    Rig rig = prepare(1, RaidLevel.RAID4);
    for (Run second : List.of(new Run(0, 1), new Run(11, 1), new Run(20, 255))) {
      List<Run> runs = List.of(new Run(10, 2), second);
      assertThatIllegalArgumentException()
          .isThrownBy(() -> rig.client().writeAll(0, runs, rig.random, (_, _) -> true));
    }
  }

  /** Leaves one or two blocks of each stripe free, and not the same ones. */
  private static Rig prepare(long seed, RaidLevel level) throws IOException {
    Rig rig = Rig.of(seed, level, COLUMNS + level.parityDisks(), 0, STRIPES);
    List<Run> live = RUNS.stream().filter(run -> !run.equals(EMPTY)).toList();
    Client client = rig.client();
    rig.stack
        .scheduler()
        .await(client.writeAll(0, live, rig.random, (column, at) -> (column + at) % 2 == 0));
    client.flush();
    return rig;
  }

  private static long sum(Rig rig, ToLongFunction<SimulatedDisk> counter) {
    return rig.hardware.disks().stream().mapToLong(counter).sum();
  }
}
