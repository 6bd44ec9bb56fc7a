package cairn.raid.array;

import cairn.api.node.Events.Severity;
import cairn.api.node.Scheduler;
import cairn.api.raid.ArrayStatus.Work;
import cairn.api.raid.ScrubResult;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An array's background work, as a chain of short tasks of which one at most is outstanding. It
 * takes spares first, then rebuilds the group with the least margin, then joins disks, then scrubs.
 *
 * <p>After a step during which clients used the array, it rests: a rebuild for as long as the step
 * took, and the others for three times as long.
 */
final class Maintenance {
  private static final Logger LOG = LoggerFactory.getLogger(Maintenance.class);
  private static final Duration LONGEST_REST = Duration.ofSeconds(1);
  private static final Duration REST_AFTER_A_BUG = Duration.ofSeconds(30);

  private final Membership membership;
  private final Scheduler scheduler;
  private final Sweeper sweeper;
  private final Owner owner;
  private final Roster roster;
  private final Gate gate;
  private final AtomicBoolean running = new AtomicBoolean();
  private final AtomicBoolean sparesWanted = new AtomicBoolean(true);
  private Duration pause = Duration.ZERO;
  private volatile boolean clientsBusy;
  private volatile @Nullable Rebuild rebuild;
  private volatile @Nullable Scrub scrub;

  Maintenance(Membership membership, Sweeper sweeper, Owner owner, Roster roster, Gate gate) {
    this.membership = membership;
    this.scheduler = membership.scheduler();
    this.sweeper = sweeper;
    this.owner = owner;
    this.roster = roster;
    this.gate = gate;
    this.scrub = membership.scrub().isRunning() ? new Scrub(membership, sweeper, owner) : null;
  }

  void noteClient() {
    if (!clientsBusy) {
      clientsBusy = true;
    }
  }

  void lookForSpares() {
    sparesWanted.set(true);
    wake();
  }

  void wake() {
    if (owner.isAttached() && hasWork() && running.compareAndSet(false, true)) {
      Fanout.offer(scheduler, this::run);
    }
  }

  CompletableFuture<ScrubResult> scrub() {
    Scrub joined;
    synchronized (this) {
      try {
        membership.checkWritable();
      } catch (IOException e) {
        return CompletableFuture.failedFuture(e);
      }
      joined = scrub != null ? scrub : new Scrub(membership, sweeper, owner);
      scrub = joined;
    }
    wake();
    return joined.result().copy();
  }

  /** Records how far the work has come. Only when no step can be running. */
  void checkpoint() throws IOException {
    Rebuild unfinished = rebuild;
    if (unfinished != null) {
      unfinished.checkpoint();
    } else if (scrub != null) {
      membership.commit();
    }
  }

  /** Ends the wait of whoever wants the scrub's result. */
  void abandonScrub(IOException reason) {
    takeScrub().ifPresent(ended -> ended.result().completeExceptionally(reason));
  }

  List<Work> describe() {
    List<Work> work = new ArrayList<>();
    Rebuild active = rebuild;
    for (Group group : membership.groups()) {
      if (active != null && active.isFor(group)) {
        work.add(active.describe());
      } else if (!group.incoming().isEmpty()) {
        work.add(new Work(Rebuild.title(group), 0, null));
      }
      for (Drive drive : group.joining()) {
        double done = (double) drive.filledStripes() / group.stripes();
        work.add(new Work("zeroing of " + drive.name(), done, null));
      }
    }
    Optional.ofNullable(scrub).map(Scrub::describe).ifPresent(work::add);
    return work;
  }

  private boolean hasWork() {
    return membership.isWritable()
        && (sparesWanted.get()
            || scrub != null
            || membership.groups().stream()
                .anyMatch(group -> !group.incoming().isEmpty() || !group.joining().isEmpty()));
  }

  private void run() {
    if (!gate.enter()) {
      return;
    }
    Duration rest = Duration.ZERO;
    Runnable notify = () -> {};
    try {
      long startedNanos = scheduler.nanoTime();
      pause = Duration.ZERO;
      notify = step();
      rest = pause;
      if (clientsBusy) {
        clientsBusy = false;
        long restNanos = (scheduler.nanoTime() - startedNanos) * (rebuild != null ? 1 : 3);
        rest = rest.plusNanos(Math.min(restNanos, LONGEST_REST.toNanos()));
      }
    } catch (IOException e) {
      notify = () -> abandonScrub(e);
      rest = LONGEST_REST;
    } catch (RuntimeException e) {
      LOG.error("Background work on aggregate {} went wrong", membership.name(), e);
      membership.report(
          Severity.ERROR, "raid.work.failed", "background work will be tried again after " + e);
      rest = REST_AFTER_A_BUG;
    } finally {
      gate.leave();
    }
    notify.run();
    if (membership.hasFailed()) {
      abandonScrub(new IOException("aggregate " + membership.name() + " has stopped"));
    }
    if (!hasWork()) {
      running.set(false);
      wake();
    } else if (rest.isPositive()) {
      scheduler.schedule(rest, this::run);
    } else {
      Fanout.offer(scheduler, this::run);
    }
  }

  /** Returns what to tell waiters, which is done outside the gate since they may close it. */
  private Runnable step() throws IOException {
    membership.checkWritable();
    membership.settle();
    if (sparesWanted.getAndSet(false)) {
      roster.takeSpares();
    }
    Scrub scrubbing = scrub;
    if (!stepRebuild() && !roster.stepJoin() && scrubbing != null) {
      ScrubResult result = scrubbing.step().orElse(null);
      if (result != null) {
        takeScrub();
        return () -> scrubbing.result().complete(result);
      }
    }
    return () -> {};
  }

  private boolean stepRebuild() throws IOException {
    Group neediest =
        membership.groups().stream()
            .filter(group -> !group.incoming().isEmpty())
            .min(Comparator.comparingInt(Group::margin))
            .orElse(null);
    Rebuild active = rebuild;
    if (neediest == null) {
      rebuild = null;
      return false;
    }
    if (active == null || !active.isFor(neediest)) {
      active = new Rebuild(membership, sweeper, owner, roster, neediest);
      rebuild = active;
    }
    pause = active.step();
    if (membership.group(neediest.index()).incoming().isEmpty()) {
      rebuild = null;
    }
    return true;
  }

  private synchronized Optional<Scrub> takeScrub() {
    Optional<Scrub> taken = Optional.ofNullable(scrub);
    scrub = null;
    return taken;
  }
}
