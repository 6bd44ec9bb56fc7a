package cairn.raid.array;

import static cairn.api.raid.GroupGeometry.ALIGNMENT_BLOCKS;
import static cairn.api.raid.StripeWrite.MAX_STRIPES;

import cairn.raid.format.Layout;
import cairn.raid.parity.Evidence;
import cairn.raid.parity.Solver.Verdict;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One step of a scrub or a rebuild: checks and repairs the next live stripes, and copies them. */
final class Sweeper {
  private static final int ATTEMPTS = 3;

  /** What a step did, and where the next one starts. */
  record Step(long nextStripe, int liveStripes, int repairedBlocks, int lostBlocks) {}

  private final Membership membership;
  private final StripeLocks locks;
  private final Repairs repairs;
  private final Owner owner;

  Sweeper(Membership membership, StripeLocks locks, Repairs repairs, Owner owner) {
    this.membership = membership;
    this.locks = locks;
    this.repairs = repairs;
    this.owner = owner;
  }

  /**
   * Moves on from a stripe.
   *
   * @param targets incoming disks to fill. They have been getting every write since before this
   *     call, so a stripe that is free now needs nothing.
   * @param patient whether to stay put, rather than guess, at a stripe that disagrees with its
   *     parity and has a block too new to be checked
   */
  Step step(int groupIndex, long from, List<Drive> targets, boolean patient) throws IOException {
    Group group = membership.group(groupIndex);
    int count = (int) Math.min(MAX_STRIPES, group.stripes() - from);
    if (owner.liveStripes(group, from, count).isEmpty()) {
      int span = (int) Math.min(ALIGNMENT_BLOCKS - from % ALIGNMENT_BLOCKS, group.stripes() - from);
      int live = owner.liveStripes(group, from, span).nextSetBit(0);
      long next = from + (live < 0 ? span : live);
      targets.forEach(target -> target.filledTo(next));
      return new Step(next, 0, 0, 0);
    }
    for (int attempt = 1; ; attempt++) {
      Step step = sweep(groupIndex, from, count, targets, patient, attempt == ATTEMPTS);
      if (step != null) {
        return step;
      }
    }
  }

  /** Returns null if a write made stale the evidence that a stripe turned out to need. */
  private @Nullable Step sweep(
      int groupIndex,
      long from,
      int count,
      List<Drive> targets,
      boolean patient,
      boolean lastAttempt)
      throws IOException {
    int[] lost = new int[count];
    int liveStripes = 0;
    int repaired;
    Group group;
    try (StripeLocks.Range watch = locks.watch(groupIndex, from, count)) {
      Group asked = membership.group(groupIndex);
      Evidence[] evidence = owner.evidence(asked, from, count);
      try (var _ = locks.lock(groupIndex, from, count)) {
        group = membership.group(groupIndex);
        BitSet stale = watch.written();
        try (StripeRun run = StripeRun.read(membership, group, from, count)) {
          for (int stripe = 0; stripe < count; stripe++) {
            if (stale.get(stripe) || (evidence[stripe].live() & asked.parity().dataMask()) != 0) {
              Evidence known = stale.get(stripe) ? Evidence.NONE : evidence[stripe];
              Verdict verdict = run.solve(stripe, known);
              if (stale.get(stripe) && !verdict.isClean() && !lastAttempt) {
                return null;
              }
              if (patient && !verdict.consistent() && verdict.lost() == 0) {
                return new Step(from, 0, 0, 0);
              }
              if (known.known() == 0) {
                // It may be waiting for its first write, and then what it holds is nobody's fault.
                run.leaveAlone(stripe);
              }
              lost[stripe] = verdict.lost();
              liveStripes++;
            }
          }
          repaired = repairs.write(run);
          fill(run, targets);
          targets.forEach(target -> target.filledTo(from + count));
        }
      }
    }
    return new Step(from + count, liveStripes, repaired, owner.damaged(group, from, lost));
  }

  private void fill(StripeRun run, List<Drive> targets) throws IOException {
    Batch batch = new Batch(membership);
    for (int member = 0; member < run.group().places().size(); member++) {
      Drive incoming = run.group().place(member).incoming();
      if (incoming != null && targets.contains(incoming)) {
        batch.add(incoming, Layout.offsetBytes(run.stripes().get(0)), run.column(member));
      }
    }
    batch.write();
  }
}
