package cairn.testkit.raid;

import static cairn.api.raid.RaidLevel.RAID4;
import static cairn.api.raid.RaidLevel.RAID_DP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.raid.ArrayStatus.State;
import cairn.api.raid.ArrayStatus.Work;
import cairn.api.raid.RaidLevel;
import cairn.raid.format.Layout;
import cairn.testkit.device.SimulatedDisk;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RebuildTest {
  @Test
  void twoDeadDisksAreRebuiltOnSpares() throws IOException {
    Rig rig = Rig.of(1, RAID_DP, 6, 2, 1024);
    rig.fill(0, 600);
    rig.disk(1).die();
    rig.disk(4).die();
    rig.fill(600, 700);
    rig.finishWork();
    assertThat(rig.state()).isEqualTo(State.ONLINE);
    assertThat(rig.eventCodes()).contains("raid.disk.failed", "raid.rebuild.finished");
    rig.disk(0).die();
    rig.disk(2).die();
    rig.reboot();
    rig.client().assertSound();
  }

  @Test
  void aRebuildMovesOnlyTheSpaceInUse() throws IOException {
    assertThat(rebuildTrafficBytes(512)).isLessThan(rebuildTrafficBytes(5120) / 8);
  }

  @ParameterizedTest
  @EnumSource
  void aReplacementUnderLoadGoesOnFromWhereARestartFoundIt(RaidLevel level) throws IOException {
    int members = 2 + level.parityDisks();
    Rig rig = Rig.of(1, level, members, 1, 4096);
    rig.write(0, 4096, (column, _) -> column == 0);
    rig.stack.raid().replaceDisk("d0", "d" + members);
    for (int stripe = 0; work(rig).fractionDone() < 0.5; stripe += 37) {
      rig.write(stripe, stripe + 2, (_, _) -> true);
      rig.stack.scheduler().step();
    }
    rig.reboot();
    long before = rig.disk(members).writtenBytes();
    rig.stack.scheduler().runUntil(() -> work(rig).fractionDone() > 0);
    assertThat(work(rig).fractionDone()).isBetween(0.35, 0.65);
    rig.stack.scheduler().runUntil(() -> work(rig).remaining() != null);
    rig.finishWork();
    assertThat(rig.disk(members).writtenBytes() - before).isLessThan(4096L * 4096 * 2 / 3);
    assertThat(rig.stack.raid().spares()).containsExactly("d0");
    rig.disk(0).die();
    rig.reboot();
    assertThat(rig.state()).isEqualTo(State.ONLINE);
    rig.client().assertSound();
  }

  @Test
  void aReplacementThatDiesAtAnyStepCostsNothing() throws IOException {
    for (int steps = 0; ; steps++) {
      Rig rig = Rig.of(1, RaidLevel.RAID0, 2, 1, 1024);
      rig.fill(0, 512);
      rig.stack.raid().replaceDisk("d0", "d2");
      for (int step = 0; step < steps; step++) {
        rig.stack.scheduler().step();
      }
      if (rig.state() == State.ONLINE) {
        return;
      }
      rig.disk(2).die();
      rig.stack.scheduler().runUntilIdle();
      rig.reboot();
      rig.client().assertSound();
    }
  }

  @Test
  void aDiskThatComesBackIsRebuiltAndNotTrusted() throws IOException {
    Rig rig = Rig.of(1, RAID4, 4, 0, 512);
    rig.fill(0, 100);
    rig.disk(3).die();
    rig.reboot();
    rig.fill(100, 200);
    assertThat(rig.state()).isEqualTo(State.DEGRADED);
    assertThat(rig.eventCodes()).contains("raid.disk.missing");
    rig.disk(3).revive();
    rig.reboot();
    assertThat(rig.state()).isEqualTo(State.DEGRADED);
    rig.finishWork();
    assertThat(rig.state()).isEqualTo(State.ONLINE);
    rig.client().assertSound();
  }

  @Test
  void anOldCopyOfADiskIsNotTrusted() throws IOException {
    Rig rig = Rig.of(1, RAID4, 4, 0, 512);
    SimulatedDisk.Image old = rig.disk(3).image();
    rig.reboot();
    rig.fill(0, 100);
    rig.disk(3).restore(old);
    rig.reboot();
    assertThat(rig.eventCodes()).contains("raid.disk.stale");
    rig.finishWork();
    rig.client().assertSound();
  }

  @Test
  void rotMetDuringARebuildIsRepairedAndNotCopied() throws IOException {
    Rig rig = Rig.of(1, RAID_DP, 6, 1, 256);
    rig.write(0, 50, (column, _) -> column < 2);
    for (int disk = 1; disk < 6; disk++) {
      rig.disk(disk).rot(Layout.offsetBytes(disk));
      rig.disk(disk).makeUnreadable(Layout.offsetBytes(10 + disk));
    }
    rig.stack.raid().failDisk("d0");
    rig.finishWork();
    rig.client().assertSound();
  }

  @Test
  void aRebuildWaitsForAChecksumRatherThanGuessWhichBlockRotted() throws IOException {
    Rig rig = Rig.of(1, RAID_DP, 6, 1, 256);
    rig.write(0, 1, (column, _) -> column == 0);
    int checksum = rig.ledger.checksums.remove(rig.pvbn(0, 0));
    rig.disk(1).rot(Layout.offsetBytes(0));
    rig.stack.raid().failDisk("d0");
    rig.stack.scheduler().advance(Duration.ofSeconds(10));
    rig.ledger.checksums.put(rig.pvbn(0, 0), checksum);
    rig.finishWork();
    rig.client().assertSound();
  }

  @Test
  void aRebuildWaitsForASpareAndForRoomOnTheHost() throws IOException {
    Rig rig = Rig.of(1, RAID4, 3, 0, 512);
    rig.array.provision(0, 512);
    rig.fill(0, 100);
    rig.disk(0).die();
    rig.stack.raid().patrol(Duration.ZERO);
    rig.finishWork();
    assertThat(rig.eventCodes()).contains("raid.rebuild.waiting");
    rig.hardware.setHostFreeBytes(1 << 20);
    rig.stack.disks().create("new", Layout.diskBytes(512));
    rig.stack.raid().patrol(Duration.ZERO);
    rig.finishWork();
    assertThat(rig.state()).isEqualTo(State.DEGRADED);
    rig.hardware.setHostFreeBytes(1 << 30);
    rig.stack.raid().patrol(Duration.ZERO);
    rig.finishWork();
    assertThat(rig.state()).isEqualTo(State.ONLINE);
    rig.client().assertSound();
  }

  @Test
  void aFailedDiskStaysFailedUntilTheAdministratorSaysOtherwise() throws IOException {
    Rig rig = Rig.of(1, RAID4, 3, 0, 256);
    rig.fill(0, 10);
    rig.stack.raid().failDisk("d1");
    assertThatThrownBy(() -> rig.stack.raid().failDisk("d0")).hasMessageContaining("lose data");
    rig.reboot();
    rig.finishWork();
    assertThat(rig.state()).isEqualTo(State.DEGRADED);
    rig.stack.raid().unfailDisk("d1");
    rig.finishWork();
    assertThat(rig.state()).isEqualTo(State.ONLINE);
    rig.client().assertSound();
  }

  @Test
  void aDiskThatFailedOnItsWayBackCanBeUnfailed() throws IOException {
    Rig rig = Rig.of(1, RAID4, 3, 0, 256);
    rig.fill(0, 10);
    rig.disk(1).die();
    rig.reboot();
    rig.disk(1).revive();
    rig.reboot();
    rig.stack.scheduler().runUntil(() -> rig.state() == State.RECONSTRUCTING);
    rig.stack.raid().failDisk("d1");
    rig.stack.raid().unfailDisk("d1");
    rig.finishWork();
    assertThat(rig.state()).isEqualTo(State.ONLINE);
    rig.client().assertSound();
  }

  private static Work work(Rig rig) {
    return rig.array.status().work().getFirst();
  }

  private static long rebuildTrafficBytes(int liveStripes) throws IOException {
    Rig rig = Rig.of(1, RAID4, 3, 1, 5120);
    rig.fill(0, liveStripes);
    long before = trafficBytes(rig);
    rig.stack.raid().failDisk("d0");
    rig.finishWork();
    assertThat(rig.state()).isEqualTo(State.ONLINE);
    return trafficBytes(rig) - before;
  }

  private static long trafficBytes(Rig rig) {
    return rig.hardware.disks().stream().mapToLong(d -> d.readBytes() + d.writtenBytes()).sum();
  }
}
