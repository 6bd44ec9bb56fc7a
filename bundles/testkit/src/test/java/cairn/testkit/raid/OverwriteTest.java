package cairn.testkit.raid;

import static cairn.api.raid.RaidLevel.RAID0;
import static cairn.api.raid.RaidLevel.RAID4;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.raid.ArrayStatus.State;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Disks that look free, and hold the only copy of something. */
class OverwriteTest {
  @Test
  void unfailingTheOnlyDiskAfterAnOutageKeepsItsAggregate() throws IOException {
    Rig rig = Rig.of(1, RAID0, 1, 0, 256);
    rig.fill(0, 10);
    rig.array.close();
    rig.disk(0).hang();
    assertThatThrownBy(() -> rig.stack.raid().open(Rig.ID, false)).isInstanceOf(IOException.class);
    assertThatThrownBy(() -> rig.stack.raid().unfailDisk("d0")).isInstanceOf(IOException.class);
    rig.disk(0).revive();
    rig.stack.raid().unfailDisk("d0");
    assertThat(rig.stack.raid().spares()).isEmpty();
    rig.reboot();
    rig.client().assertSound();
  }

  @Test
  void aDiskWhoseDropWasNeverRecordedIsNotErased() throws IOException {
    Rig rig = Rig.of(1, RAID4, 3, 0, 256);
    rig.fill(0, 10);
    rig.disk(1).die();
    rig.disk(2).die();
    rig.stack.raid().patrol(Duration.ZERO);
    assertThat(rig.state()).isEqualTo(State.FAILED);
    rig.disk(1).revive();
    assertThatThrownBy(() -> rig.stack.raid().unfailDisk("d1")).hasMessageContaining("online");
    rig.reboot();
    rig.client().assertSound();
  }

  @Test
  void aReplacedDiskIsNoSpareUntilThatIsRecorded() throws IOException {
    for (int steps = 0; ; steps++) {
      Rig rig = Rig.of(1, RAID0, 1, 1, 256);
      rig.fill(0, 10);
      rig.stack.raid().replaceDisk("d0", "d1");
      rig.disk(1).beforeWrite(steps, rig.disk(1)::die);
      rig.stack.scheduler().runUntilIdle();
      if (!rig.disk(1).isDead()) {
        assertThat(rig.stack.raid().spares()).containsExactly("d0");
        return;
      }
      assertThat(rig.stack.raid().spares()).isEmpty();
      rig.array.close();
      assertThat(rig.stack.raid().spares()).isEmpty();
    }
  }

  @Test
  void aFormerMemberThatHasBeenFormattedIsNotTaken() throws IOException {
    Rig rig = Rig.of(1, RAID4, 3, 1, 256);
    rig.fill(0, 10);
    rig.stack.raid().replaceDisk("d0", "d3");
    rig.finishWork();
    rig.disk(0).rot(0);
    rig.disk(1).die();
    rig.reboot();
    rig.disk(1).rot(0);
    rig.disk(1).revive();
    long writtenBytes = rig.disk(0).writtenBytes() + rig.disk(1).writtenBytes();
    rig.reboot();
    rig.finishWork();
    assertThat(rig.state()).isEqualTo(State.DEGRADED);
    rig.array.close();
    rig.stack.raid().destroy(Rig.ID);
    assertThat(rig.disk(0).writtenBytes() + rig.disk(1).writtenBytes()).isEqualTo(writtenBytes);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void theHalfThatServedAloneIsKeptUntilTheAdministratorGivesItUp(int spares) throws IOException {
    Rig rig = Rig.of(1, RAID4, 2, spares, 256);
    rig.disk(1).die();
    rig.reboot();
    rig.finishWork();
    rig.array.writeRoot(new byte[] {1});
    rig.hardware.disks().forEach(disk -> disk.die());
    rig.disk(1).revive();
    rig.reboot();
    for (int root = 0; root < 20; root++) {
      rig.array.writeRoot(new byte[] {2});
    }
    rig.hardware.disks().forEach(disk -> disk.revive());
    long writtenBytes = rig.disk(0).writtenBytes();
    rig.reboot();
    rig.finishWork();
    rig.stack.raid().patrol(Duration.ZERO);

    assertThat(rig.disk(0).writtenBytes()).isEqualTo(writtenBytes);
    assertThat(rig.state()).isEqualTo(State.DEGRADED);
    assertThat(rig.stack.raid().spares()).isEmpty();
    assertThat(rig.eventCodes()).filteredOn("raid.disk.diverged"::equals).hasSize(1 + spares);
    assertThatThrownBy(() -> rig.stack.raid().unfailDisk("d0")).hasMessageContaining("apart");
    assertThatThrownBy(() -> rig.stack.raid().reuseDisk("d1")).hasMessageContaining("not diverged");

    rig.stack.raid().reuseDisk("d0");
    rig.finishWork();
    assertThat(rig.state()).isEqualTo(State.ONLINE);
    assertThat(rig.array.root()).containsExactly(2);
  }
}
