package cairn.raid.array;

import cairn.api.node.Events.Severity;
import cairn.api.raid.ArrayStatus.Work;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;

/** Fills the incoming disks of one group, all in one sweep. One thread at a time steps it. */
final class Rebuild {
  /** A block's checksum becomes known with the next consistency point. */
  private static final Duration WAIT_FOR_CHECKSUMS = Duration.ofSeconds(1);

  /** Over the whole rebuild, since some checksums never will be. */
  private static final int MAX_WAITS = 60;

  private final Membership membership;
  private final Sweeper sweeper;
  private final Owner owner;
  private final Roster roster;
  private final Group group;
  private final List<Drive> targets;
  private final Progress progress;
  private long cursor;
  private long lostBlocks;
  private int waits;

  Rebuild(Membership membership, Sweeper sweeper, Owner owner, Roster roster, Group group) {
    this.membership = membership;
    this.sweeper = sweeper;
    this.owner = owner;
    this.roster = roster;
    this.group = group;
    this.targets = group.incoming();
    this.cursor = targets.stream().mapToLong(Drive::filledStripes).min().orElseThrow();
    this.progress = new Progress(membership.scheduler(), List.of(group), group.index(), cursor);
  }

  /** Whether it is still the rebuild that this group needs. */
  boolean isFor(Group now) {
    return now.index() == group.index() && now.incoming().equals(targets);
  }

  /** Returns how long to wait before the next step. */
  Duration step() throws IOException {
    if (progress.survey(owner)) {
      return Duration.ZERO;
    }
    if (cursor < group.stripes()) {
      Sweeper.Step step = sweeper.step(group.index(), cursor, targets, waits < MAX_WAITS);
      if (step.nextStripe() == cursor) {
        waits++;
        return WAIT_FOR_CHECKSUMS;
      }
      cursor = step.nextStripe();
      lostBlocks += step.lostBlocks();
      if (progress.swept(step.liveStripes())) {
        checkpoint();
      }
      return Duration.ZERO;
    }
    // This writes to each target, so one that has died since its last write relieves no disk.
    checkpoint();
    for (Drive target : targets) {
      if (roster.promote(group.index(), target)) {
        membership.report(
            lostBlocks == 0 ? Severity.INFO : Severity.ERROR,
            "raid.rebuild.finished",
            lostBlocks == 0
                ? "disk %s has been rebuilt.".formatted(target.name())
                : "disk %s has been rebuilt, but %d blocks were beyond repair; restore their files."
                    .formatted(target.name(), lostBlocks));
      }
    }
    return Duration.ZERO;
  }

  void checkpoint() throws IOException {
    membership.onEach(targets, Drive::flush);
    targets.forEach(Drive::fillIsDurable);
    membership.commit();
  }

  Work describe() {
    return progress.describe(title(group));
  }

  static String title(Group group) {
    return group.incoming().stream()
        .map(Drive::name)
        .collect(Collectors.joining(" and ", "rebuild of ", ""));
  }
}
