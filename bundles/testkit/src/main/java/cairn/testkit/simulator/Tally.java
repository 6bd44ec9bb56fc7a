package cairn.testkit.simulator;

import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** How often each thing happened, so that a run can show what it covered. Any thread may count. */
public final class Tally {
  /** What is counted. */
  public enum Kind {
    SEEDS,
    OPERATIONS,
    POWER_CUTS,
    CUTS_ON_RAID0,
    CUTS_ON_RAID4,
    CUTS_ON_RAID_DP,
    CUTS_IN_RECOVERY,
    CUTS_FOLLOWED_BY_DISK_LOSS,
    CUTS_THAT_DROPPED_CHANGES,
    CUTS_BETWEEN_TWO_ROOTS,
    KILLS,
    HALTS,
    CHECKER_RUNS,
    DISKS_LOST,
    STALE_DISKS_RETURNED,
    SILENT_FAULTS,
    FAILED_FLUSHES,
    ERRORS_SEEN_BY_CLIENTS,
    LOST_LOGS,
    BOOTS_WITH_TOO_FEW_DISKS,
    WRECKS,
    AGGREGATE_SNAPSHOTS_MOUNTED,
    REPAIRS,
    SCRUBS,
    DISKS_ADDED,
    REFUSALS_FOR_SPACE,
    BLOCKS_IN_PLACE,
    BLOCKS_DISPLACED,
    BLOCKS_IN_ORDER,
    BLOCKS_DENSE,
    BLOCKS_LOCKED,
    OVERWRITES_SEEN_IN_PLACE,
    POLICY_CHANGES,
    POLICIES_SET_ASIDE,
    ACLS_READ_BACK,
    FILES_WITH_STREAMS_READ_BACK
  }

  private final Map<Kind, Long> counts = new EnumMap<>(Kind.class);

  public synchronized long get(Kind kind) {
    return counts.getOrDefault(kind, 0L);
  }

  void count(Kind kind) {
    add(kind, 1);
  }

  synchronized void add(Kind kind, long amount) {
    counts.merge(kind, amount, Long::sum);
  }

  @Override
  public synchronized String toString() {
    return counts.entrySet().stream()
        .map(
            count ->
                String.format(
                    Locale.ROOT,
                    "%,12d %s",
                    count.getValue(),
                    count.getKey().name().toLowerCase(Locale.ROOT).replace('_', ' ')))
        .collect(Collectors.joining("\n"));
  }
}
