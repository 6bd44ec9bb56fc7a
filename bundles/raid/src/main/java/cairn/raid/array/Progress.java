package cairn.raid.array;

import static cairn.api.raid.GroupGeometry.ALIGNMENT_BLOCKS;

import cairn.api.node.Scheduler;
import cairn.api.raid.ArrayStatus.Work;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;

/**
 * How far a sweep has come, counted in live stripes, since those are what take the time. It first
 * surveys the groups to find how many lie behind and ahead. One thread moves it; any may read it.
 */
final class Progress {
  private static final int SURVEY_CHUNKS_IN_A_STEP = 64;

  /** A checkpoint follows this share of the work, within the two limits. */
  private static final int CHECKPOINTS = 16;

  private static final long MIN_CHECKPOINT_STRIPES = 512;
  private static final long MAX_CHECKPOINT_STRIPES = 65536;

  private final Scheduler scheduler;
  private final List<Group> groups;
  private final int startGroup;
  private final long startStripe;
  private int surveyedGroups;
  private long surveyedStripes;
  private long checkpointStripes;
  private volatile boolean surveyed;
  private volatile long stripesBehind;
  private volatile long stripesAhead;
  private volatile long sweptStripes;
  private volatile long startedNanos;

  Progress(Scheduler scheduler, List<Group> groups, int startGroup, long startStripe) {
    this.scheduler = scheduler;
    this.groups = groups;
    this.startGroup = startGroup;
    this.startStripe = startStripe;
  }

  /** Does some of the survey, or returns false if it was finished already. */
  boolean survey(Owner owner) {
    if (surveyed) {
      return false;
    }
    for (int i = 0; i < SURVEY_CHUNKS_IN_A_STEP && surveyedGroups < groups.size(); i++) {
      Group group = groups.get(surveyedGroups);
      int count = (int) Math.min(ALIGNMENT_BLOCKS, group.stripes() - surveyedStripes);
      BitSet live = owner.liveStripes(group, surveyedStripes, count);
      long cursor = group.index() == startGroup ? startStripe : 0;
      int passed =
          group.index() < startGroup ? count : Math.clamp(cursor - surveyedStripes, 0, count);
      int behind = live.get(0, passed).cardinality();
      stripesBehind += behind;
      stripesAhead += live.cardinality() - behind;
      surveyedStripes += count;
      if (surveyedStripes == group.stripes()) {
        surveyedGroups++;
        surveyedStripes = 0;
      }
    }
    startedNanos = scheduler.nanoTime();
    surveyed = surveyedGroups == groups.size();
    return true;
  }

  /** Counts a step, and returns whether it is time for a checkpoint. */
  boolean swept(int liveStripes) {
    sweptStripes += liveStripes;
    long interval =
        Math.clamp(
            (stripesBehind + stripesAhead) / CHECKPOINTS,
            MIN_CHECKPOINT_STRIPES,
            MAX_CHECKPOINT_STRIPES);
    if (sweptStripes - checkpointStripes < interval) {
      return false;
    }
    checkpointStripes = sweptStripes;
    return true;
  }

  Work describe(String what) {
    if (!surveyed) {
      return new Work(what, 0, null);
    }
    long swept = sweptStripes;
    long done = stripesBehind + swept;
    long left = Math.max(1, stripesAhead - swept);
    double elapsedNanos = (double) (scheduler.nanoTime() - startedNanos);
    Duration remaining = swept == 0 ? null : Duration.ofNanos((long) (elapsedNanos / swept * left));
    return new Work(what, (double) done / (done + left), remaining);
  }
}
