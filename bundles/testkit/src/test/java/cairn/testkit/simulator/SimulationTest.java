package cairn.testkit.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.testkit.model.Trace;
import cairn.testkit.simulator.Simulation.Mode;
import cairn.testkit.simulator.Tally.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** To see a failure again: {@code bundles/testkit/simulate --seed N --trace}. */
class SimulationTest {
  private static final int SEEDS = 75;

  @Test
  void losesNothingInTwoThousandPowerCuts() throws InterruptedException {
    Map<Long, Throwable> failures = new ConcurrentSkipListMap<>();
    var campaign = new Campaign(1, Mode.SEEDED, Trace.NONE, failures::put);
    campaign.run(2, seed -> seed <= SEEDS);

    assertThat(failures).as("the seeds that failed").isEmpty();
    Tally tally = campaign.tally();
    assertThat(tally.get(Kind.POWER_CUTS)).isGreaterThanOrEqualTo(2000);
    assertThat(tally.get(Kind.CUTS_FOLLOWED_BY_DISK_LOSS)).isGreaterThanOrEqualTo(200);
    assertThat(Kind.values()).as("what happened").allMatch(kind -> tally.get(kind) > 0);
  }

  @Test
  @Tag("long")
  void losesNothingWhenTasksRace() throws InterruptedException {
    Map<Long, Throwable> failures = new ConcurrentSkipListMap<>();
    var campaign = new Campaign(1, Mode.RACING, Trace.NONE, failures::put);
    campaign.run(2, seed -> seed <= SEEDS);

    assertThat(failures).as("the seeds that failed").isEmpty();
    assertThat(campaign.tally().get(Kind.SEEDS)).isEqualTo(SEEDS);
  }

  static LongStream seedsWithoutFaults() {
    return LongStream.rangeClosed(1001, 1006);
  }

  @ParameterizedTest
  @MethodSource("seedsWithoutFaults")
  void agreesWithTheModel(long seed) {
    var tally = new Tally();
    new Simulation(seed, Mode.SEEDED, Trace.NONE, tally).runWithoutFaults(2000);

    assertThat(tally.get(Kind.OPERATIONS)).isGreaterThanOrEqualTo(2000);
    assertThat(tally.get(Kind.POWER_CUTS)).isZero();
  }

  /** In this seed a file's inode is lost just before the file is reallocated. */
  @Test
  void aLostInodeIsCalledDamageAndNotAMissingFile() {
    assertThat(story(1572)).anyMatch(line -> line.contains("part of the volume cannot be read"));
  }

  /** In this seed a client tries to remove a mapped LUN whose inode is lost. */
  @Test
  void aGuardOutlastsTheLossOfItsInode() {
    assertThat(story(2806)).contains("< 1829 the file is a mapped LUN");
  }

  @Test
  void aSeedReplays() {
    assertThat(story(3)).hasSizeGreaterThan(100).isEqualTo(story(3)).isNotEqualTo(story(4));
  }

  private static List<String> story(long seed) {
    List<String> lines = new ArrayList<>();
    new Simulation(seed, Mode.SEEDED, text -> lines.add(text.get()), new Tally()).run();
    return lines;
  }
}
