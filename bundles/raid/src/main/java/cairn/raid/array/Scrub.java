package cairn.raid.array;

import cairn.api.node.Events.Severity;
import cairn.api.raid.ArrayStatus.Work;
import cairn.api.raid.ScrubResult;
import cairn.raid.format.Superblock.ScrubMark;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Reads every live stripe, from where the superblock says. One thread at a time steps it. */
final class Scrub {
  private final Membership membership;
  private final Sweeper sweeper;
  private final Owner owner;
  private final Progress progress;
  private final CompletableFuture<ScrubResult> result = new CompletableFuture<>();
  private ScrubMark mark;
  private boolean announced;

  Scrub(Membership membership, Sweeper sweeper, Owner owner) {
    this.membership = membership;
    this.sweeper = sweeper;
    this.owner = owner;
    ScrubMark found = membership.scrub();
    mark = found.isRunning() ? found : new ScrubMark(found.finishedEpochSecond(), 0, 0, 0, 0, 0);
    membership.setScrub(mark);
    progress =
        new Progress(membership.scheduler(), membership.groups(), mark.group(), mark.stripe());
  }

  CompletableFuture<ScrubResult> result() {
    return result;
  }

  /** Returns what it found, once it has finished. */
  Optional<ScrubResult> step() throws IOException {
    if (!announced) {
      announce();
    } else if (mark.group() == membership.groups().size()) {
      return Optional.of(finish());
    } else if (!progress.survey(owner)) {
      sweep();
    }
    return Optional.empty();
  }

  Work describe() {
    return progress.describe("scrub");
  }

  private void announce() throws IOException {
    membership.onEach(membership.drives(), drive -> drive.disk().label());
    membership.commit();
    announced = true;
    String verb = mark.group() == 0 && mark.stripe() == 0 ? "started" : "resumed";
    membership.report(Severity.INFO, "raid.scrub.started", "a scrub has " + verb + ".");
  }

  private void sweep() throws IOException {
    Sweeper.Step step = sweeper.step(mark.group(), mark.stripe(), List.of(), false);
    boolean groupDone = step.nextStripe() == membership.group(mark.group()).stripes();
    mark =
        new ScrubMark(
            mark.finishedEpochSecond(),
            groupDone ? mark.group() + 1 : mark.group(),
            groupDone ? 0 : step.nextStripe(),
            mark.readStripes() + step.liveStripes(),
            mark.repairedBlocks() + step.repairedBlocks(),
            mark.lostBlocks() + step.lostBlocks());
    membership.setScrub(mark);
    if (progress.swept(step.liveStripes())) {
      membership.commit();
    }
  }

  private ScrubResult finish() throws IOException {
    membership.setScrub(ScrubMark.idle(membership.scheduler().now().getEpochSecond()));
    membership.commit();
    membership.drives().forEach(Drive::forgive);
    Severity ifNoneLost = mark.repairedBlocks() > 0 ? Severity.WARNING : Severity.INFO;
    membership.report(
        mark.lostBlocks() > 0 ? Severity.ERROR : ifNoneLost,
        "raid.scrub.finished",
        "a scrub read %d stripes, repaired %d blocks and found %d beyond repair."
            .formatted(mark.readStripes(), mark.repairedBlocks(), mark.lostBlocks()));
    return new ScrubResult(mark.readStripes(), mark.repairedBlocks(), mark.lostBlocks());
  }
}
