package cairn.testkit.raid;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.raid.ArrayStatus;
import cairn.api.raid.ArrayStatus.Health;
import cairn.api.raid.ArrayStatus.Member;
import cairn.api.raid.RaidLevel;
import cairn.testkit.device.SimulatedDisk;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Writes, frees, rebuilds, replacements, scrubs and lost disks, with the power cut among them. */
class RandomHistoryTest {
  private static final int STRIPES = 1280;

  @Test
  void nothingFlushedIsLost() {
    run(0, 36);
  }

  @Test
  @Tag("long")
  void nothingFlushedIsLostInManyMoreHistories() {
    run(36, 600);
  }

  private static void run(int fromSeed, int toSeed) {
    for (int seed = fromSeed; seed < toSeed; seed++) {
      try {
        history(seed);
      } catch (IOException | RuntimeException | AssertionError e) {
        throw new AssertionError("seed " + seed, e);
      }
    }
  }

  private static void history(int seed) throws IOException {
    RaidLevel level = RaidLevel.values()[seed % 3];
    int members = level.parityDisks() + 1 + seed / 3 % 4;
    Rig rig = new Rig(seed, members + 4, STRIPES, 3);
    rig.create(level, members == level.parityDisks() + 4 ? members + 2 : members);
    for (int boot = 0; boot < 10; boot++) {
      rig.hardware.cutPowerAfter(rig.random.nextInt(400));
      try {
        while (rig.hardware.hasPower()) {
          act(rig);
        }
      } catch (IOException | CompletionException e) {
        assertThat(rig.hardware.hasPower()).as("%s", e).isFalse();
      }
      if (rig.random.nextInt(4) == 0) {
        rig.hardware.killProcess();
      }
      rig.reboot();
      if (loseADisk(rig)) {
        rig.reboot();
      }
      rig.client().assertSound();
    }
    rig.finishWork();
    rig.client().assertSound();
    assertThat(rig.eventCodes())
        .doesNotContain("raid.block.repaired", "raid.parity.repaired", "raid.work.failed");
  }

  private static void act(Rig rig) throws IOException {
    int group = rig.random.nextInt(rig.array.geometry().size());
    long first = 300L * rig.random.nextInt(4) + rig.random.nextInt(12);
    switch (rig.random.nextInt(40)) {
      case 0 -> loseADisk(rig);
      case 1 -> offerSpare(rig);
      case 2 -> rig.array.scrub();
      case 3, 4 -> rig.array.writeRoot(new byte[] {1});
      case 5, 6, 7, 8, 9, 10, 11, 12 -> rig.client().flush();
      case 13, 14, 15, 16, 17, 18 -> {
        for (long column : rig.array.geometry().get(group).firstPvbns()) {
          if (rig.random.nextInt(4) != 0) {
            rig.ledger.live.subSet(column + first, column + first + 9).forEach(rig.ledger::free);
          }
        }
      }
      default -> {
        List<Client.Run> runs = new ArrayList<>();
        for (long at = first; runs.isEmpty() || (at < 1200 && rig.random.nextInt(3) == 0); ) {
          runs.add(new Client.Run(at, 1 + rig.random.nextInt(10)));
          at += rig.random.nextBoolean() ? 300 : runs.getLast().stripes() + rig.random.nextInt(2);
        }
        var write =
            rig.client().writeAll(group, runs, rig.random, (_, _) -> rig.random.nextInt(3) == 0);
        rig.stack.scheduler().await(write);
      }
    }
  }

  /** Kills any disk that its group can do without. */
  private static boolean loseADisk(Rig rig) {
    rig.stack.raid().patrol(Duration.ZERO);
    ArrayStatus status = rig.array.status();
    Member victim = status.members().get(rig.random.nextInt(status.members().size()));
    long others =
        status.members().stream()
            .filter(m -> m.group() == victim.group() && !m.equals(victim))
            .filter(m -> m.health() == Health.ONLINE && !rig.hardware.disk(m.disk()).isDead())
            .count();
    boolean spared = others >= rig.array.geometry().get(victim.group()).firstPvbns().size();
    if (spared && rig.hardware.hasPower() && rig.random.nextBoolean()) {
      rig.hardware.disk(victim.disk()).die();
      return true;
    }
    return false;
  }

  private static void offerSpare(Rig rig) throws IOException {
    String name = "new" + rig.hardware.disks().size();
    rig.stack.disks().create(name, rig.disk(0).sizeBytes());
    List<Member> members = rig.array.status().members();
    SimulatedDisk old = rig.hardware.disk(members.get(rig.random.nextInt(members.size())).disk());
    boolean rebuilding = members.stream().anyMatch(m -> m.health() != Health.ONLINE);
    if (rebuilding) {
      rig.stack.raid().patrol(Duration.ZERO);
    } else if (rig.array.geometry().getLast().firstPvbns().size() < 3 && rig.random.nextBoolean()) {
      rig.array.add(List.of(name), false);
    } else {
      rig.stack.raid().replaceDisk(old.name(), name);
    }
  }
}
