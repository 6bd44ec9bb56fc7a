package cairn.testkit.raid;

import static cairn.api.raid.RaidLevel.RAID0;
import static cairn.api.raid.RaidLevel.RAID4;
import static cairn.api.raid.RaidLevel.RAID_DP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.raid.ArrayStatus.State;
import cairn.api.raid.RaidArray;
import cairn.api.raid.ScrubResult;
import cairn.raid.format.Layout;
import java.io.IOException;
import java.time.Duration;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** Disks that lie, hang or fill up, and the reads and scrubs that find out. */
class FaultTest {
  @Test
  void aReadRepairsRotALostWriteAndABadSector() throws IOException {
    Rig rig = Rig.of(1, RAID4, 4, 0, 256);
    rig.fill(0, 10);
    rig.disk(0).rot(Layout.offsetBytes(1));
    rig.disk(1).makeUnreadable(Layout.offsetBytes(2));
    rig.disk(2).loseNextWrites(1);
    rig.fill(10, 20);
    assertThat(rig.client().unreadable()).isEmpty();
    assertThat(rig.eventCodes()).containsOnly("raid.block.repaired");
    rig.disk(3).die();
    rig.reboot();
    rig.client().assertSound();
  }

  @Test
  void aBlockBeyondRepairIsAnErrorAndAScrubNamesIt() throws IOException {
    Rig rig = Rig.of(1, RAID4, 4, 0, 256);
    rig.fill(0, 10);
    rig.disk(0).rot(Layout.offsetBytes(3));
    rig.disk(1).rot(Layout.offsetBytes(3));
    assertThat(rig.client().unreadable()).containsExactly(rig.pvbn(0, 3), rig.pvbn(1, 3));
    assertThat(scrub(rig).lostBlocks()).isEqualTo(2);
    assertThat(rig.ledger.damaged).containsExactly(rig.pvbn(0, 3), rig.pvbn(1, 3));
  }

  @Test
  void aScrubRepairsDataParityAndFreeBlocks() throws IOException {
    Rig rig = Rig.of(1, RAID_DP, 6, 0, 1024);
    rig.write(300, 400, (column, _) -> column < 3);
    for (int disk = 0; disk < 6; disk++) {
      rig.disk(disk).rot(Layout.offsetBytes(300 + disk));
    }
    assertThat(scrub(rig)).isEqualTo(new ScrubResult(100, 6, 0));
    rig.client().assertSound();
  }

  @Test
  void noDiskIsBlamedForRotThatCannotBePlaced() throws IOException {
    Rig rig = Rig.of(1, RAID4, 4, 0, 256);
    rig.write(0, 1, (column, _) -> column == 0);
    rig.disk(1).rot(Layout.offsetBytes(0));
    scrub(rig);
    assertThat(rig.eventCodes())
        .contains("raid.parity.repaired")
        .doesNotContain("raid.block.repaired");
    rig.client().assertSound();
  }

  @Test
  void aScheduledScrubResumesAfterAPowerCut() throws IOException {
    Rig rig = Rig.of(1, RAID0, 1, 0, 4096);
    rig.fill(0, 4096);
    rig.stack.raid().patrol(Duration.ofDays(7));
    assertThat(rig.array.status().work()).isEmpty();
    rig.stack.scheduler().advance(Duration.ofDays(7));
    rig.stack.raid().patrol(Duration.ofDays(7));
    rig.stack.scheduler().runUntil(() -> rig.array.status().work().getFirst().fractionDone() > 0.5);
    rig.reboot();
    long before = rig.disk(0).readBytes();
    assertThat(scrub(rig).stripes()).isEqualTo(4096);
    assertThat(rig.disk(0).readBytes() - before).isLessThan(4096L * 4096 * 2 / 3);
    rig.stack.raid().patrol(Duration.ofDays(7));
    assertThat(rig.array.status().work()).isEmpty();
  }

  @Test
  void aDiskThatHangsOrFailsAFlushIsDropped() throws IOException {
    Rig rig = Rig.of(1, RAID_DP, 6, 0, 256);
    rig.fill(0, 10);
    rig.disk(0).hang();
    assertThat(rig.client().unreadable()).isEmpty();
    assertThat(rig.state()).isEqualTo(State.DEGRADED);
    rig.disk(5).failNextFlush();
    rig.fill(10, 20);
    rig.disk(0).revive();
    rig.reboot();
    assertThat(rig.stack.raid().spares()).isEmpty();
    rig.client().assertSound();
  }

  @Test
  void aDiskThatKeepsNoWritesIsDropped() throws IOException {
    Rig rig = Rig.of(1, RAID_DP, 4, 0, 256);
    rig.disk(0).loseNextWrites(Integer.MAX_VALUE);
    rig.fill(0, 10);
    for (int i = 0; i < 40; i++) {
      assertThat(rig.client().unreadable()).isEmpty();
    }
    assertThat(rig.state()).isEqualTo(State.DEGRADED);
  }

  @Test
  void aDiskThatKeepsFailingIsCopiedRatherThanSpendTheLastParity() throws IOException {
    Rig rig = Rig.of(1, RAID4, 3, 1, 256);
    rig.fill(0, 100);
    rig.disk(1).makeUnreadable(Layout.offsetBytes(99));
    failToRead(rig, 40);
    rig.finishWork();
    rig.client().assertSound();
    assertThat(rig.eventCodes()).containsOnlyOnce("raid.disk.failing", "raid.rebuild.finished");
    rig.reboot();
    assertThat(rig.state()).isEqualTo(State.ONLINE);
    assertThat(rig.stack.raid().spares()).isEmpty();
  }

  @Test
  void aDiskThatIsBeingReplacedIsNotDroppedForItsBadBlocks() throws IOException {
    Rig rig = Rig.of(1, RAID_DP, 5, 1, 256);
    rig.fill(0, 100);
    rig.disk(1).makeUnreadable(Layout.offsetBytes(99));
    rig.disk(2).makeUnreadable(Layout.offsetBytes(99));
    rig.stack.raid().replaceDisk("d0", "d5");
    failToRead(rig, 40);
    rig.finishWork();
    rig.client().assertSound();
  }

  @Test
  void stallingEveryDiskStopsOnlyThatAggregateAndLosesNothing() throws IOException {
    Rig rig = Rig.of(1, RAID4, 3, 2, 256);
    RaidArray other =
        rig.stack
            .raid()
            .create(new UUID(2, 2), "other", RAID4, Rig.names(3, 5), false, new byte[0]);
    rig.fill(0, 10);
    Rig.names(0, 3).forEach(name -> rig.hardware.disk(name).hang());
    assertThatThrownBy(() -> rig.fill(10, 20)).hasCauseInstanceOf(IOException.class);
    assertThat(rig.state()).isEqualTo(State.FAILED);
    assertThat(rig.eventCodes()).contains("raid.array.failed");
    other.writeRoot(new byte[] {1});
    assertThat(other.status().state()).isEqualTo(State.ONLINE);
    Rig.names(0, 3).forEach(name -> rig.hardware.disk(name).revive());
    rig.reboot();
    assertThat(rig.state()).isEqualTo(State.ONLINE);
    rig.client().assertSound();
  }

  @Test
  void thePatrolStopsAnAggregateWithoutParityForAHungDiskAndNotForABadSector() throws IOException {
    Rig rig = Rig.of(1, RAID0, 1, 0, 256);
    rig.disk(0).makeUnreadable(0);
    rig.stack.raid().patrol(Duration.ZERO);
    assertThat(rig.state()).isEqualTo(State.ONLINE);
    rig.disk(0).hang();
    rig.stack.raid().patrol(Duration.ZERO);
    assertThat(rig.state()).isEqualTo(State.FAILED);
    assertThat(rig.eventCodes()).contains("raid.array.failed");
  }

  @Test
  void aFailedFlushWithoutParityIsAnErrorFromThenOn() throws IOException {
    Rig rig = Rig.of(1, RAID0, 1, 0, 256);
    rig.disk(0).failNextFlush();
    assertThatThrownBy(() -> rig.fill(0, 10)).isInstanceOf(IOException.class);
    assertThatThrownBy(rig.array::flush).isInstanceOf(IOException.class);
  }

  @Test
  void aFullHostRefusesSpaceAndIsNoDisksFault() throws IOException {
    Rig rig = Rig.of(1, RAID_DP, 4, 0, 512);
    assertThat(rig.array.provision(0, 100)).isTrue();
    rig.hardware.setHostFreeBytes(0);
    assertThat(rig.array.provision(0, 200)).isFalse();
    rig.fill(0, 100);
    rig.array.writeRoot(new byte[] {1});
    assertThatThrownBy(() -> rig.fill(100, 200)).hasMessageContaining("full");
    rig.reboot();
    assertThat(rig.state()).isEqualTo(State.ONLINE);
    rig.client().assertSound();
  }

  private static void failToRead(Rig rig, int times) {
    for (int stripe = 0; stripe < times; stripe++) {
      rig.disk(0).makeUnreadable(Layout.offsetBytes(stripe));
      assertThat(rig.client().unreadable(rig.pvbn(0, stripe), rig.pvbn(0, stripe + 1))).isEmpty();
    }
  }

  private static ScrubResult scrub(Rig rig) {
    return rig.stack.scheduler().await(rig.array.scrub());
  }
}
