package cairn.testkit.simulator;

import cairn.api.raid.RaidLevel;
import cairn.fs.aggregate.Tuning;
import cairn.testkit.device.SimulatedHardware.Settings;
import cairn.testkit.model.Dice;
import cairn.testkit.model.Profile;
import java.time.Duration;
import java.util.List;

/**
 * The machine of one seed, and what is in store for it.
 *
 * @param volumeBytes the size of the first volume
 * @param lives how many times it stops after serving
 * @param idlePercent how often background tasks get a turn between two requests
 * @param troublePerMille how often a request is followed by a fault, a repair or more disks
 * @param diskLossPercent how often disks are lost while the power is off
 * @param repairPercent how often the array is made whole after a recovery
 * @param policyPerMille how often a policy comes or goes before a request
 */
record Plan(
    RaidLevel level,
    Settings hardware,
    Tuning tuning,
    Profile profile,
    Shortage shortage,
    long volumeBytes,
    int lives,
    int longestLifeOperations,
    int idlePercent,
    int troublePerMille,
    int diskLossPercent,
    int repairPercent,
    int policyPerMille) {

  private static final int MOST_DISKS = 20;
  private static final long MOST_BYTES_TO_FILL = 96L << 20;
  private static final int KIB = 1024;
  private static final long BLOCK_BYTES = 4096;
  private static final long MIB = 1 << 20;
  private static final long EDGES_BYTES = 2 * MIB;

  /** Parity is hardest to keep where no stripe is empty, so full aggregates come up most. */
  private static final List<Shortage> SHORTAGES =
      List.of(Shortage.VOLUME, Shortage.HOST, Shortage.AGGREGATE, Shortage.AGGREGATE);

  /** What runs out of space. */
  enum Shortage {
    NONE,
    VOLUME,
    AGGREGATE,
    HOST
  }

  static Plan draw(Dice dice) {
    RaidLevel level = dice.among(List.of(RaidLevel.values()));
    Shortage shortage =
        dice.percent(level == RaidLevel.RAID0 ? 85 : 70) ? Shortage.NONE : dice.among(SHORTAGES);
    Profile profile = Profile.draw(dice);
    boolean small = shortage == Shortage.AGGREGATE;
    int groupDataDisks = !small && dice.percent(3) ? 16 : dice.among(1, 2, 2, 3, 3, 4, 5);
    int groups = groupDataDisks > (small ? 2 : 3) ? 1 : dice.among(1, 1, 1, 2, 2, 3);
    int dataDisks = groups * groupDataDisks - (groupDataDisks > 1 ? dice.between(0, 1) : 0);
    long dataBytes =
        small
            ? dice.between(2048, 4096) * (long) KIB
            : dice.among(4, 4, 8, 32) * MIB + (profile.snapshots() ? 16 : 3) * profile.mostBytes();
    // A plot needs a whole area of a disk to be free, and takes at most half of the free space.
    boolean roomy = shortage == Shortage.NONE;
    boolean plots = profile.layout() && dice.percent(roomy ? 60 : 25) && (roomy || dataDisks <= 2);
    long leastBytes = !plots ? MIB : roomy ? dice.among(9, 13) * MIB : 10 * MIB / dataDisks;
    var hardware =
        new Settings(
            dataDisks + groups * level.parityDisks(),
            EDGES_BYTES + Math.max(leastBytes, dataBytes / dataDisks / BLOCK_BYTES * BLOCK_BYTES),
            Math.max(profile.largestWriteBytes(), 256 * KIB)
                + dice.among(96, 256, 2048) * (long) KIB,
            groupDataDisks);
    return new Plan(
        level,
        hardware,
        tuning(dice),
        shortage == Shortage.NONE ? profile : profile.withoutDataLimit(),
        shortage,
        shortage == Shortage.VOLUME ? dice.between(256, 512) * BLOCK_BYTES : 1024 * MIB,
        shortage == Shortage.NONE ? 24 : 12,
        dice.percent(2) ? 2000 : profile.mostFiles() > 50 ? 200 : 60,
        dice.among(5, 50, 90),
        dice.among(0, 10, 30, 60),
        dice.among(10, 50, 90),
        dice.among(10, 30, 100),
        profile.layout() ? dice.among(0, 0, 5, 40) : 0);
  }

  /** An array does not grow beyond this. */
  int mostDisks() {
    return shortage == Shortage.NONE
        ? MOST_DISKS
        : (int) Math.min(MOST_DISKS, MOST_BYTES_TO_FILL / hardware.diskBytes());
  }

  /** Limits so low that a few dozen requests reach them, or so high that none does. */
  private static Tuning tuning(Dice dice) {
    return new Tuning(
        dice.among(64, 256, 256, 2048) * (long) KIB,
        dice.among(16, 64, 256, 4096),
        dice.among(4, 24, 256),
        dice.among(1, 4, 64),
        Duration.ofMillis(dice.among(100, 10_000)),
        dice.among(2, 16, 2048),
        dice.among(4, 64, 100_000));
  }
}
