package cairn.testkit.raid;

import static cairn.api.raid.RaidLevel.RAID0;
import static cairn.api.raid.RaidLevel.RAID4;
import static cairn.api.raid.RaidLevel.RAID_DP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.raid.ArrayStatus.State;
import cairn.api.raid.RaidLevel;
import cairn.raid.format.Layout;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Making, growing, finding and destroying arrays. */
class AssemblyTest {
  private interface Change {
    void apply() throws IOException;
  }

  @Test
  void aCutWhileCreatingLeavesTheWholeArrayOrSpares() throws IOException {
    boolean finished = false;
    for (int cut = 0; !finished; cut++) {
      Rig rig = new Rig(cut, 4, 256, 16);
      finished = interrupt(rig, cut, () -> rig.create(RAID_DP, 4));
      var raid = rig.hardware.boot().raid();
      if (raid.find().isEmpty() && !finished) {
        assertThat(raid.spares()).hasSize(4);
      } else {
        assertThat(raid.open(Rig.ID, false).status().state()).isEqualTo(State.ONLINE);
      }
    }
  }

  @Test
  void aCutWhileDestroyingDoesToo() throws IOException {
    boolean finished = false;
    for (int cut = 0; !finished; cut++) {
      Rig rig = Rig.of(cut, RAID4, 3, 0, 256);
      rig.array.close();
      finished = interrupt(rig, cut, () -> rig.stack.raid().destroy(Rig.ID));
      var raid = rig.hardware.boot().raid();
      if (raid.find().isEmpty() || finished) {
        assertThat(raid.spares()).hasSize(3);
      } else {
        assertThat(raid.open(Rig.ID, false).status().state()).isEqualTo(State.ONLINE);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aCutWhileAddingADiskAndAGroupLosesNothing(RaidLevel level) throws IOException {
    int first = 2 + level.parityDisks();
    int all = first + 2 + level.parityDisks();
    boolean finished = false;
    for (int cut = 0; !finished; cut++) {
      Rig rig = new Rig(cut, all, 256, 3).create(level, first);
      rig.write(0, 8, (column, _) -> column == 0);
      rig.disk(first).rot(Layout.offsetBytes(3));
      finished = interrupt(rig, cut, () -> rig.array.add(Rig.names(first, all), false));
      rig.reboot();
      rig.finishWork();
      boolean added = rig.array.geometry().size() == 2;
      assertThat(added || !finished).isTrue();
      assertThat(rig.array.geometry().getFirst().firstPvbns()).hasSize(added ? 3 : 2);
      assertThat(rig.stack.raid().spares()).hasSize(added ? 0 : all - first);
      rig.client().assertSound();
      rig.fill(0, 16);
      rig.client().assertSound();
    }
  }

  @Test
  void aRootIsOldOrNewAndThenStaysSo() throws IOException {
    for (int seed = 0; seed < 100; seed++) {
      Rig rig = Rig.of(seed, RAID_DP, 4, 0, 256);
      boolean finished = interrupt(rig, seed % 13, () -> rig.array.writeRoot(new byte[] {1}));
      rig.disk(0).die();
      rig.reboot();
      byte[] root = rig.array.root();
      assertThat(root[0]).isBetween((byte) (finished ? 1 : 0), (byte) 1);
      rig.disk(0).revive();
      rig.disk(1).die();
      rig.reboot();
      assertThat(rig.array.root()).isEqualTo(root);
    }
  }

  @Test
  void eitherEndOfADiskIsEnough() throws IOException {
    Rig rig = Rig.of(1, RAID0, 1, 0, 256);
    rig.array.writeRoot(new byte[] {7});
    for (long edge : new long[] {0, Layout.offsetBytes(256)}) {
      for (int block = 0; block < 256; block++) {
        rig.disk(0).rot(edge + block * 4096L);
      }
      rig.reboot();
      assertThat(rig.array.root()).containsExactly(7);
    }
  }

  @Test
  void tooManyMissingDisksChangeNothing() throws IOException {
    Rig rig = Rig.of(1, RAID4, 4, 1, 256);
    rig.fill(0, 10);
    rig.disk(0).die();
    rig.disk(2).die();
    assertThatThrownBy(rig::reboot).hasMessageContaining("lacks d0, d2");
    assertThat(rig.hardware.operations()).isZero();
    assertThat(rig.stack.raid().spares()).containsExactly("d4");
    rig.disk(0).revive();
    rig.disk(2).revive();
    assertThat(rig.stack.raid().open(Rig.ID, false).status().state()).isEqualTo(State.ONLINE);
  }

  @Test
  void aRefusalLeavesTheSparesAsTheyWere() throws IOException {
    Rig rig = new Rig(1, 6, 512, 2);
    rig.disk(5).rot(0);
    rig.hardware.addDisk("small", Layout.diskBytes(256));
    rig.stack = rig.hardware.boot();
    assertThatThrownBy(() -> rig.create(RAID_DP, 2)).hasMessageContaining("at least 3");
    rig.create(RAID_DP, 3);
    assertRefused(rig, "foreign", "d5");
    assertRefused(rig, "belongs to aggregate aggr", "d0");
    assertRefused(rig, "twice", "d3", "d3");
    assertRefused(rig, "no disk named", "d9");
    assertRefused(rig, "too small", "small");
    assertRefused(rig, "at least 3", "d3", "d4");
    assertThat(rig.stack.raid().spares()).containsExactly("d3", "d4", "small");
    rig.array.add(List.of("d5"), true);
    assertThat(rig.array.geometry().getFirst().firstPvbns()).hasSize(2);
  }

  @Test
  void aFlushTouchesOnlyTheDisksWritten() throws IOException {
    Rig rig = Rig.of(1, RAID0, 3, 0, 256);
    long before = rig.hardware.operations();
    rig.write(0, 100, (column, _) -> column == 1);
    rig.array.flush();
    assertThat(rig.hardware.operations() - before).isEqualTo(2);
  }

  private static void assertRefused(Rig rig, String words, String... disks) {
    assertThatThrownBy(() -> rig.array.add(List.of(disks), false)).hasMessageContaining(words);
  }

  private static boolean interrupt(Rig rig, int operations, Change change) {
    rig.hardware.cutPowerAfter(operations);
    try {
      change.apply();
      return true;
    } catch (IOException e) {
      assertThat(rig.hardware.hasPower()).as(e.getMessage()).isFalse();
      return false;
    } finally {
      rig.hardware.cutPower();
    }
  }
}
