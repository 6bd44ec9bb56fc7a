package cairn.mirror.service;

import cairn.api.node.Events.Severity;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.mirror.destination.Destination;
import cairn.mirror.engine.Host;
import cairn.mirror.peer.Dialer;
import cairn.mirror.protocol.Upstream;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Relationship.State;
import cairn.mirror.state.Slot;
import cairn.mirror.state.Work;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** Whose turn it is to work on one relationship, and how the last turn went. */
public final class Job {
  /** Work that has the relationship to itself. */
  public interface Task<T> {
    T run(Upstream upstream) throws IOException;
  }

  /** What an update that completed has cost, over all its attempts since the filer started. */
  public record Outcome(long receivedBytes, Duration took) {}

  private final Slot slot;
  private final Host host;
  private final Destination destination;
  private final Dialer dialer;
  private final Semaphore transfers;

  private @Nullable Activity activity;
  private int claimants;
  private boolean closed;
  private @Nullable Failure failure;
  private boolean retryNow;
  private @Nullable Instant lastAsked;
  private Outcome spent = new Outcome(0, Duration.ZERO);
  private @Nullable Outcome last;
  private CompletableFuture<Outcome> completion = new CompletableFuture<>();

  /**
   * Does nothing until it is polled.
   *
   * @param transfers bounds how many run at once on this filer
   */
  Job(Slot slot, Destination destination, Dialer dialer, Semaphore transfers) {
    this.slot = slot;
    this.destination = destination;
    this.dialer = dialer;
    this.transfers = transfers;
    host = slot.host();
  }

  public Slot slot() {
    return slot;
  }

  public synchronized Optional<Activity> activity() {
    return Optional.ofNullable(activity);
  }

  public synchronized Optional<Failure> failure() {
    return Optional.ofNullable(failure);
  }

  public synchronized Optional<Outcome> last() {
    return Optional.ofNullable(last);
  }

  /** Asks for an update. The future completes once nothing is owed any more. */
  public CompletableFuture<Outcome> update() {
    destination.request(slot);
    return hurry();
  }

  /** Does what is owed without waiting out a pause. */
  public synchronized CompletableFuture<Outcome> hurry() {
    lastAsked = host.clock().now();
    retryNow = true;
    CompletableFuture<Outcome> waiting = completion;
    startIfOwed();
    return waiting;
  }

  /**
   * Runs a task on this thread, once it is its turn.
   *
   * @param interrupt whether to stop what is running, rather than wait for it
   */
  public <T> T perform(Activity mine, boolean interrupt, Task<T> task) throws IOException {
    takeTurn(mine, interrupt);
    try {
      return task.run(mine.use(dialer.open(slot.get().ends().peer())));
    } finally {
      mine.hangUp();
      endTurn();
    }
  }

  /** The update that was owed has been given up, or replaced. */
  public synchronized void giveUp(String why) {
    failure = null;
    retryNow = false;
    lastAsked = host.clock().now();
    complete().completeExceptionally(new StorageException(why));
  }

  /** Starts whatever is owed or due. It never waits for a disk. */
  synchronized void poll() {
    Relationship relationship = slot.find().orElse(null);
    if (relationship != null && isDue(relationship)) {
      start(true);
    } else {
      startIfOwed();
    }
  }

  synchronized void close() {
    closed = true;
    activity().ifPresent(Activity::stop);
    giveUp("the mirror module is stopping, or the destination is gone");
    notifyAll();
  }

  private boolean isDue(Relationship relationship) {
    long intervalSeconds = relationship.policy().intervalSeconds();
    Instant now = host.clock().now();
    if (lastAsked == null || lastAsked.isAfter(now)) {
      Relationship.Copy copy = relationship.copy();
      long takenMillis = copy == null ? now.toEpochMilli() : copy.takenMillis();
      lastAsked = Instant.ofEpochMilli(Math.min(takenMillis, now.toEpochMilli()));
    }
    return intervalSeconds > 0
        && relationship.state() != State.BROKEN_OFF
        && !isOwed(relationship.work())
        && !lastAsked.plusSeconds(intervalSeconds).isAfter(now);
  }

  private void startIfOwed() {
    Work work = slot.find().map(Relationship::work).orElse(null);
    boolean retry = failure != null && failure.kind() != Failure.Kind.STOPPED;
    boolean rested =
        failure == null || !retry || failure.isOver(host.clock().nanoTime(), availableBytes());
    if (work != null && (retryNow || ((retry || isOwed(work)) && rested))) {
      start(false);
    }
  }

  private void start(boolean scheduled) {
    if (activity != null || claimants > 0 || closed) {
      return;
    }
    if (transfers.tryAcquire()) {
      Activity mine = new Activity("received");
      activity = mine;
      retryNow = false;
      if (scheduled) {
        lastAsked = host.clock().now();
      }
      host.workers().execute(() -> attempt(mine, scheduled));
    } else if (slot.find().filter(mirror -> mirror.work().chore() != Work.Chore.NONE).isPresent()) {
      Activity mine = new Activity("received");
      activity = mine;
      retryNow = false;
      host.workers().execute(() -> doChores(mine));
    }
  }

  /** They decide who may write, and so do not queue behind other mirrors' transfers. */
  private void doChores(Activity mine) {
    RuntimeException problem = null;
    try {
      destination.doChores(slot);
    } catch (RuntimeException e) {
      problem = e;
    } finally {
      conclude(mine, problem);
    }
  }

  private void attempt(Activity mine, boolean scheduled) {
    Exception problem = null;
    try {
      if (scheduled) {
        destination.request(slot);
      }
      Relationship before = slot.get();
      Upstream upstream = mine.use(dialer.open(before.ends().peer()));
      destination.resume(slot, upstream, mine.progress());
      if (failure().isPresent() && !isOwed(before.work()) && before.state() == State.SNAPMIRRORED) {
        // The copy was complete when the link broke, but the source has not heard so.
        destination.settle(slot, upstream);
      }
    } catch (IOException | RuntimeException e) {
      problem = e;
    } finally {
      mine.hangUp();
      transfers.release();
      conclude(mine, problem);
    }
  }

  private synchronized void conclude(Activity mine, @Nullable Exception problem) {
    try {
      long receivedBytes = mine.progress().receivedBytes();
      spent = new Outcome(spent.receivedBytes() + receivedBytes, spent.took().plus(mine.elapsed()));
      if (problem == null) {
        succeed();
      } else if (!mine.progress().isCancelled() && slot.find().isPresent()) {
        fail(problem, receivedBytes > 0);
      }
    } finally {
      endTurn();
    }
  }

  private void succeed() {
    if (failure != null && slot.find().isPresent()) {
      report(Severity.INFO, "mirror.resumed", "The mirror %s has caught up.", "");
    }
    failure = null;
    if (slot.find().filter(relationship -> isOwed(relationship.work())).isEmpty()) {
      Outcome outcome = spent;
      last = outcome;
      retryNow = false;
      complete().complete(outcome);
    }
  }

  private void fail(Exception problem, boolean broughtData) {
    Failure before = failure;
    // Only trouble with the link starts the pauses afresh: a refusal at the end would come again.
    boolean afresh = before == null || (broughtData && problem instanceof IOException);
    int inARow = before == null || afresh ? 1 : before.inARow() + 1;
    Failure now = Failure.of(problem, inARow, host.clock().nanoTime(), availableBytes());
    failure = now;
    if (before == null || before.kind() != now.kind()) {
      switch (now.kind()) {
        case LINK, REFUSED ->
            report(
                Severity.WARNING,
                "mirror.transfer.failed",
                "The transfer to %s failed (%s); it is tried again by itself.",
                now.reason());
        case FULL ->
            report(
                Severity.ERROR,
                "mirror.destination.full",
                "The transfer to %s is paused because %s; it goes on once there is room.",
                now.reason());
        case STOPPED ->
            report(
                Severity.ERROR, "mirror.stopped", "The mirror %s has stopped: %s.", now.reason());
      }
    }
    if (now.kind() == Failure.Kind.STOPPED) {
      retryNow = false;
      complete().completeExceptionally(new StorageException(now.reason()));
    }
  }

  private CompletableFuture<Outcome> complete() {
    CompletableFuture<Outcome> waiting = completion;
    completion = new CompletableFuture<>();
    spent = new Outcome(0, Duration.ZERO);
    return waiting;
  }

  private synchronized void takeTurn(Activity mine, boolean interrupt) throws IOException {
    claimants++;
    try {
      while (activity != null && !closed && !mine.progress().isCancelled()) {
        if (interrupt) {
          activity.stop();
        }
        wait(Duration.ofSeconds(1).toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("it was stopped", e);
    } finally {
      claimants--;
    }
    if (activity != null || closed) {
      throw new IOException("it was stopped");
    }
    activity = mine;
  }

  private synchronized void endTurn() {
    activity = null;
    notifyAll();
    startIfOwed();
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would need a library.
  private void report(Severity severity, String code, String format, String reason) {
    host.events().report(severity, code, format.formatted(slot.place(), reason));
  }

  private long availableBytes() {
    return host.volumes().find(slot.volumeId()).map(VolumeInfo::availableBytes).orElse(0L);
  }

  private static boolean isOwed(Work work) {
    return work.needsSource() || work.chore() != Work.Chore.NONE;
  }
}
