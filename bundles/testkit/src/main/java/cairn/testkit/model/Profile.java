package cairn.testkit.model;

/**
 * The habits of one seed's clients. Faults hide from an even mix of everything, so each seed leans
 * its own way.
 *
 * @param mostFiles above this many, files are removed rather than made
 * @param mostBytes above this much data, files are shortened rather than written
 * @param crowdPercent how often a directory operation goes to the fullest directory
 * @param userPercent how often the caller is not root
 * @param layout whether files are marked to be written in place
 * @param luns whether files are reserved and guarded
 * @param windows whether files get ACLs, named streams and DOS attributes, and case is ignored
 */
public record Profile(
    int mostInFlight,
    int mostFiles,
    long mostBytes,
    int largestWriteBytes,
    int unstablePercent,
    int sparsePercent,
    int crowdPercent,
    int longNamePercent,
    int userPercent,
    boolean snapshots,
    boolean sharing,
    boolean quotas,
    boolean layout,
    boolean luns,
    boolean windows) {

  /** Habits that keep a filer small enough to read back after each power cut. */
  public static Profile draw(Dice dice) {
    boolean crowded = dice.percent(15);
    int largestWriteBytes = dice.among(8, 16, 16, 64, 64, 128, 256, 1024) * 1024;
    return new Profile(
        dice.among(1, 2, 4, 6),
        crowded ? dice.between(80, 400) : dice.between(6, 40),
        Math.max(256 * 1024, 2L * largestWriteBytes),
        largestWriteBytes,
        dice.among(0, 30, 60, 95),
        dice.among(0, 30, 100),
        crowded ? 90 : 10,
        dice.among(2, 20, 80),
        dice.among(0, 10, 40),
        dice.percent(45),
        dice.percent(45),
        dice.percent(30),
        dice.percent(60),
        dice.percent(35),
        dice.percent(45));
  }

  /** The same habits, for clients that write until they are refused. */
  public Profile withoutDataLimit() {
    return new Profile(
        mostInFlight,
        mostFiles,
        Long.MAX_VALUE,
        largestWriteBytes,
        unstablePercent,
        sparsePercent,
        crowdPercent,
        longNamePercent,
        userPercent,
        snapshots,
        sharing,
        quotas,
        layout,
        luns,
        windows);
  }
}
