package cairn.testkit.fs;

import static cairn.testkit.fs.Scene.BLOCK_BYTES;
import static cairn.testkit.fs.Scene.FILE_BLOCKS;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Handle;
import cairn.api.layout.FileLayouts.Block;
import cairn.api.layout.Outcome;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.fs.check.Checker;
import cairn.fs.format.RootRecord;
import cairn.testkit.device.SimulatedHardware;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Cuts the power after every write and every flush of a consistency point that moves blocks. */
class InPlaceCutTest {
  /**
   * What is gone when the power comes back.
   *
   * @param disks a mask
   * @param recoveryCut the writes and flushes after which the power goes a second time
   */
  private record Loss(int disks, boolean log, boolean policy, long recoveryCut) {
    Loss(int disks, boolean log, boolean policy) {
      this(disks, log, policy, Scene.NO_CUT);
    }

    Loss cutAgainAfter(long operations) {
      return new Loss(disks, log, policy, operations);
    }
  }

  /**
   * What a run has met.
   *
   * @param moving whether the cut left a root with moves
   * @param recoveryOperations the writes and flushes of the last start
   */
  private record Result(boolean moving, long recoveryOperations) {}

  /** Of the cuts between the two roots, one in so many has every cut of its recovery tried. */
  private static final int RECOVERY_STRIDE = 12;

  /**
   * After each cut the seed decides what else is lost: a pair of disks, the log, the policy, and
   * the power once more during recovery.
   */
  @ParameterizedTest
  @EnumSource
  void nothingIsHarmed(Situation situation) throws IOException {
    var scene = new Scene(situation, RaidLevel.RAID_DP);
    int[] pairs = Arrays.stream(masks(5, 2)).filter(mask -> Integer.bitCount(mask) == 2).toArray();
    int operations = rehearse(scene, situation);
    var random = new SplittableRandom(situation.name().hashCode());
    long recovery = run(scene, 0, new Loss(0, false, false)).recoveryOperations();
    int cutsWithMoves = 0;
    for (int cut = 0; cut <= operations; cut++) {
      int disks = random.nextInt(5) < 2 ? 0 : pairs[random.nextInt(pairs.length)];
      boolean log = random.nextInt(3) == 0;
      long again = random.nextInt(3) == 0 ? random.nextLong(recovery) : Scene.NO_CUT;
      var loss = new Loss(disks, log, log || random.nextInt(4) == 0, again);
      cutsWithMoves += run(scene, cut, loss).moving() ? 1 : 0;
    }
    assertThat(cutsWithMoves).as("cuts between the two roots").isGreaterThan(10);
  }

  @ParameterizedTest
  @EnumSource
  @Tag("long")
  void whateverTheLevelAndWhateverIsLost(Situation situation) throws IOException {
    for (RaidLevel level : RaidLevel.values()) {
      var scene = new Scene(situation, level);
      int operations = rehearse(scene, situation);
      for (int cut = 0; cut <= operations; cut++) {
        run(scene, cut, new Loss(0, false, true));
        for (int disks : masks(3 + level.parityDisks(), level.parityDisks())) {
          run(scene, cut, new Loss(disks, false, false));
          run(scene, cut, new Loss(disks, true, true));
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  @Tag("long")
  void wherePowerGoesAgainInRecovery(Situation situation) throws IOException {
    var scene = new Scene(situation, RaidLevel.RAID_DP);
    int[] masks = masks(5, 2);
    int operations = rehearse(scene, situation);
    int cutsWithMoves = 0;
    for (int cut = 0; cut <= operations; cut++) {
      boolean moving = run(scene, cut, new Loss(0, false, false)).moving();
      if (cut == 0 || (moving && cutsWithMoves++ % RECOVERY_STRIDE == 0)) {
        int disks = masks[cut % masks.length];
        for (Loss loss : List.of(new Loss(0, false, false), new Loss(disks, true, true))) {
          for (long again = run(scene, cut, loss).recoveryOperations(); again >= 0; again--) {
            run(scene, cut, loss.cutAgainAfter(again));
          }
        }
      }
    }
    assertThat(cutsWithMoves).isPositive();
  }

  private static int[] masks(int disks, int mostLost) {
    return IntStream.range(0, 1 << disks).filter(m -> Integer.bitCount(m) <= mostLost).toArray();
  }

  /** Returns the writes and flushes that it takes, and sees that the situation is what it says. */
  private static int rehearse(Scene scene, Situation situation) throws IOException {
    SimulatedHardware hardware = scene.copy();
    Session session = Scene.boot(hardware, true);
    scene.write(session);
    long before = hardware.operations();
    commit(scene, session);
    Map<Outcome, Long> outcomes = session.storage().layouts().outcomes(scene.file);
    assertThat(outcomes.keySet().stream().filter(outcome -> outcomes.get(outcome) > 0))
        .containsExactlyInAnyOrderElementsOf(situation.outcomes);
    return (int) (hardware.operations() - before);
  }

  private static void commit(Scene scene, Session session) {
    if (scene.reallocates) {
      session.storage().layouts().reallocate(scene.file, 0);
    } else {
      session.storage().aggregates().sync();
    }
  }

  private static Result run(Scene scene, int cut, Loss loss) {
    try {
      SimulatedHardware hardware = scene.copy();
      boolean committed = interrupt(scene, hardware, cut);
      for (int disk = 0; disk < hardware.disks().size(); disk++) {
        if ((loss.disks() >> disk & 1) != 0) {
          hardware.disks().get(disk).die();
        }
      }
      boolean moving = check(hardware, false);
      if (loss.log()) {
        hardware.logDevices().getLast().die();
      }
      if (loss.recoveryCut() != Scene.NO_CUT) {
        interruptRecovery(hardware, loss);
        check(hardware, loss.log());
      }
      Session session = recover(hardware, loss, Scene.NO_CUT);
      long recoveryOperations = hardware.operations();
      boolean isNew = verifyBytes(scene, session, loss.log() && !committed && !moving);
      if (loss.log() || !loss.policy() || moving) {
        verifyLayout(scene, session, isNew, committed || moving);
      }
      assertThat(check(hardware, false)).as("whether moves are left after a start").isFalse();
      return new Result(moving, recoveryOperations);
    } catch (IOException | RuntimeException | AssertionError e) {
      throw new AssertionError("after " + cut + " writes and flushes, " + loss, e);
    }
  }

  /** Returns whether the consistency point got to its end. */
  private static boolean interrupt(Scene scene, SimulatedHardware hardware, int cut)
      throws IOException {
    Session session = Scene.boot(hardware, true);
    scene.write(session);
    hardware.cutPowerAfter(cut);
    try {
      commit(scene, session);
      return true;
    } catch (RuntimeException e) {
      assertThat(hardware.hasPower()).as("the power, after %s", e).isFalse();
      return false;
    } finally {
      hardware.cutPower();
    }
  }

  private static void interruptRecovery(SimulatedHardware hardware, Loss loss) {
    try {
      recover(hardware, loss, loss.recoveryCut());
    } catch (IOException | RuntimeException e) {
      assertThat(hardware.hasPower()).as("the power, after %s", e).isFalse();
    }
  }

  private static Session recover(SimulatedHardware hardware, Loss loss, long cut)
      throws IOException {
    Session session = Scene.boot(hardware, !loss.policy(), cut);
    if (loss.log() && session.storage().aggregates().list().getFirst().problem() != null) {
      session.storage().aggregates().online(Scene.AGGREGATE, true);
    }
    return session;
  }

  /** Cuts the power, runs the checker, and returns whether the root has moves. */
  private static boolean check(SimulatedHardware hardware, boolean logIsLost) throws IOException {
    SimulatedHardware.Stack stack = hardware.bootReadOnly();
    List<String> findings = new ArrayList<>();
    try (RaidArray array = stack.raid().open(stack.raid().find().getFirst().id(), true)) {
      Checker.check(array, stack.logs(), findings::add);
      findings.removeIf(finding -> logIsLost && finding.startsWith("the log: cannot be read"));
      assertThat(findings).isEmpty();
      return !RootRecord.decode(array.root()).maps().moveList().isEmpty();
    }
  }

  /** Returns whether the file has the writes. It has all of them or none. */
  private static boolean verifyBytes(Scene scene, Session session, boolean mayBeOld) {
    scene.kept.forEach(
        (file, bytes) -> assertThat(has(session, file, bytes)).as("%s is intact", file).isTrue());
    boolean isNew = has(session, scene.file, scene.newBytes());
    assertThat(isNew || (mayBeOld && has(session, scene.file, scene.oldBytes)))
        .as("the marked file is intact")
        .isTrue();
    return isNew;
  }

  private static boolean has(Session session, Handle file, byte[] bytes) {
    return Arrays.equals(session.read(file, 0, FILE_BLOCKS * BLOCK_BYTES), bytes);
  }

  private static void verifyLayout(Scene scene, Session session, boolean isNew, boolean decided) {
    Map<Long, Block> layout =
        session.storage().layouts().blocks(scene.file, 0, FILE_BLOCKS).stream()
            .collect(Collectors.toMap(Block::fbn, block -> block));
    byte[] bytes = isNew ? scene.newBytes() : scene.oldBytes;
    for (Block old : scene.oldLayout) {
      int from = (int) old.fbn() * BLOCK_BYTES;
      int to = from + BLOCK_BYTES;
      boolean same = Arrays.equals(bytes, from, to, scene.oldBytes, from, to);
      Block now = layout.get(old.fbn());
      assertThat(now.vvbn() == old.vvbn()).as("whether %s has kept its vvbn", old).isEqualTo(same);
      if (old.fbn() < scene.firstMovingFbn) {
        assertThat(now.pvbn()).as("the pvbn of %s", old).isEqualTo(old.pvbn());
      }
    }
    if (scene.endsInOrder || (scene.reallocates && decided)) {
      assertThat(layout.values().stream().map(block -> block.pvbn() - block.fbn()).distinct())
          .as("how far blocks lie from their fbns")
          .hasSize(1);
    }
  }
}
