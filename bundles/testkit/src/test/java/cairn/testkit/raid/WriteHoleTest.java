package cairn.testkit.raid;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.raid.format.Layout;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Two files share stripes, and the power fails while one of them is written. */
class WriteHoleTest {
  private static final int COLUMNS = 4;

  @ParameterizedTest
  @EnumSource(names = {"RAID4", "RAID_DP"})
  void theOtherFileSurvivesACutAfterEachWriteAndAnyLossOfDisks(RaidLevel level) throws IOException {
    int members = COLUMNS + level.parityDisks();
    int[] losses =
        IntStream.range(0, 1 << members)
            .filter(mask -> Integer.bitCount(mask) <= level.parityDisks())
            .toArray();
    long seed = 0;
    for (int lost : losses) {
      boolean finished = false;
      for (int cut = 0; !finished; cut++) {
        for (int repeat = 0; repeat < 2; repeat++) {
          Rig rig = Rig.of(++seed, level, members, 0, 256);
          finished = interrupt(rig, 4, cut);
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
  }

  @Test
  void aDiskMayAlsoGoAfterASecondCutDuringRecovery() throws IOException {
    for (int seed = 0; seed < 300; seed++) {
      Rig rig = Rig.of(seed, RaidLevel.RAID_DP, 6, 0, 256);
      interrupt(rig, seed % 30 == 0 ? 256 : 4, rig.random.nextInt(16));
      rig.disk(rig.random.nextInt(6)).die();
      var stack = rig.hardware.boot();
      rig.hardware.cutPowerAfter(rig.random.nextInt(75));
      try {
        stack.raid().open(Rig.ID, false);
      } catch (IOException e) {
        assertThat(rig.hardware.hasPower()).isFalse();
      }
      rig.hardware.cutPower();
      rig.disk(rig.random.nextInt(6)).die();
      rig.reboot();
      rig.client().assertSound();
    }
  }

  @Test
  void aReadOnlyArraySeesTheRecoveredStripesWithoutWritingThem() throws IOException {
    for (int cut = 0; cut < 16; cut++) {
      Rig rig = Rig.of(cut, RaidLevel.RAID_DP, 6, 0, 256);
      interrupt(rig, 4, cut);
      rig.ledger.forgetUnflushed();
      rig.disk(0).die();
      RaidArray array = rig.hardware.bootReadOnly().raid().open(Rig.ID, true);
      new Client(array, rig.ledger).assertSound();
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"RAID4", "RAID_DP"})
  void aRottenBlockIsNeverFoldedIntoParity(RaidLevel level) throws IOException {
    int members = COLUMNS + level.parityDisks();
    for (int rotten = 0; rotten < members; rotten++) {
      Rig rig = Rig.of(rotten, level, members, 0, 256);
      rig.write(0, 1, (column, _) -> column < 2);
      rig.disk(rotten).rot(Layout.offsetBytes(0));
      rig.write(0, 1, (column, _) -> column == 2);
      rig.disk(0).die();
      rig.client().assertSound();
    }
  }

  @Test
  void notEvenOneThatIsTooNewToHaveAChecksum() throws IOException {
    Rig rig = Rig.of(1, RaidLevel.RAID4, 5, 0, 256);
    rig.write(0, 1, (column, _) -> column == 0);
    int checksum = rig.ledger.checksums.remove(rig.pvbn(0, 0));
    rig.disk(0).rot(Layout.offsetBytes(0));
    rig.write(0, 1, (column, _) -> column == 1);
    rig.ledger.checksums.put(rig.pvbn(0, 0), checksum);
    assertThat(rig.client().unreadable()).isEmpty();
    rig.client().assertSound();
  }

  @Test
  void aFinishedRecordIsNotReplayedOverAReusedStripe() throws IOException {
    Rig rig = Rig.of(1, RaidLevel.RAID4, 5, 0, 256);
    rig.write(0, 1, (column, _) -> column == 0);
    rig.write(0, 1, (column, _) -> column == 1);
    rig.ledger.live.forEach(rig.ledger::free);
    rig.fill(0, 1);
    rig.disk(0).die();
    rig.reboot();
    rig.client().assertSound();
  }

  /** Returns whether the second file's write got to its end. */
  private static boolean interrupt(Rig rig, int stripes, int operations) throws IOException {
    rig.write(0, stripes, (column, _) -> column % 2 == 0);
    rig.hardware.cutPowerAfter(operations);
    CompletableFuture<Void> write = rig.client().write(0, 0, stripes, rig.random, (_, _) -> true);
    rig.stack.scheduler().runUntil(write::isDone);
    rig.hardware.cutPower();
    return !write.isCompletedExceptionally();
  }
}
