package cairn.testkit.model;

import static cairn.testkit.model.Mismatch.require;

import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.Trait;
import cairn.api.storage.StorageException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends operations to a filer, holds each answer to the model, and outlives the filer's restarts.
 */
public final class Client {
  private static final int MOST_DRAWS = 100;
  private static final int MOST_DOUBTFUL = 3;

  /** How the filer stopped, which decides what it may have lost. */
  public enum Stop {
    /** Not at all, or by a clean halt: nothing that was answered is lost. */
    HALT(History.Survives.NOTHING),
    POWER_CUT(History.Survives.POWER_CUT),
    LOST_LOG(History.Survives.LOST_LOG);

    private final History.Survives event;

    Stop(History.Survives event) {
      this.event = event;
    }
  }

  private final class Flight<R> {
    final Operation<R> operation;
    final long sent = clock.incrementAndGet();
    final long roomBytes;
    long answered = History.NEVER;
    @Nullable R reply;
    @Nullable Throwable failure;

    Flight(Operation<R> operation) {
      this.operation = operation;
      roomBytes = Room.bytes(filer, operation);
    }

    void note() {
      if (operation.effect != null && operation.reasons.isEmpty()) {
        List<Consumer<Model>> effects = new ArrayList<>();
        if (reply != null || operation.possibleReplies.isEmpty()) {
          effects.add(state -> operation.apply(state, reply));
        }
        operation.possibleReplies.forEach(one -> effects.add(state -> operation.apply(state, one)));
        history.add(operation, effects, sent, answered);
      }
    }
  }

  private final Filer filer;
  private final Dice dice;
  private final Trace trace;
  private final Workload workload;
  private final LayoutWatch watch;
  private final List<Flight<?>> inFlight = new ArrayList<>();

  /** Those that failed with an I/O error. They may have taken effect, so they keep their claims. */
  private final List<Operation<?>> doubtful = new ArrayList<>();

  /** With the clock and the arrival, all that the filer's threads touch. */
  private final Queue<Flight<?>> answers = new ConcurrentLinkedQueue<>();

  private final AtomicLong clock = new AtomicLong();
  private final Set<Handle> everSeen = new LinkedHashSet<>();
  private final Set<Long> verifiers = new HashSet<>();
  private final Set<Long> spentVerifiers = new HashSet<>();
  private Model model = new Model();
  private History history = new History(new Model());
  private volatile CompletableFuture<Boolean> arrival = new CompletableFuture<>();
  private long operations;
  private long refusalsForSpace;
  private long errors;
  private boolean stopped;

  /** A client of an aggregate that has no volume yet. */
  public Client(Filer filer, Dice dice, Profile profile, Trace trace) {
    this.filer = filer;
    this.dice = dice;
    this.trace = trace;
    workload = new Workload(dice, profile);
    watch = new LayoutWatch(filer);
  }

  /** How many operations have been sent. */
  public long operations() {
    return operations;
  }

  /** How many were refused for lack of space. */
  public long refusalsForSpace() {
    return refusalsForSpace;
  }

  /** How many overwritten blocks of marked files have been found at their old pvbn. */
  public long overwritesSeenInPlace() {
    return watch.overwritesSeen();
  }

  /** How many failed because of a fault that the filer could not hide. */
  public long errors() {
    return errors;
  }

  /** How many of the present files have a trait. */
  public long filesWith(Trait trait) {
    return model.nodes.values().stream().filter(node -> node.traits.contains(trait)).count();
  }

  /** Whether errors have left so much in doubt that nothing more is sent until a restart. */
  public boolean isStopped() {
    return stopped;
  }

  /** Sends one random operation, waiting first for those that are in its way. */
  public void sendAny() {
    collect();
    if (inFlight.size() >= workload.profile.mostInFlight()) {
      awaitAnswer();
    }
    for (int draws = 0; draws < MOST_DRAWS && filer.powered() && !stopped; draws++) {
      Operation<?> operation = workload.draw(picker());
      if (inFlight.stream().noneMatch(flight -> flight.operation.conflicts(operation))
          && doubtful.stream().noneMatch(operation::conflicts)) {
        send(operation);
        return;
      }
      if (!inFlight.isEmpty() && dice.percent(50)) {
        awaitAnswer();
      }
    }
  }

  /** Waits until every operation is answered. */
  public void drain() {
    collect();
    while (!inFlight.isEmpty() && filer.powered()) {
      awaitAnswer();
    }
  }

  /** Takes note of the answers that have arrived. */
  public void collect() {
    for (Flight<?> flight = answers.poll(); flight != null; flight = answers.poll()) {
      inFlight.remove(flight);
      try {
        judge(flight);
      } catch (Mismatch e) {
        throw new Mismatch(flight.operation + ": " + e.getMessage(), e);
      }
    }
  }

  /** Gives up on what is in flight: the power is off, and no task is running. */
  public void disconnect() {
    collect();
    inFlight.forEach(Flight::note);
    inFlight.clear();
  }

  /**
   * Reads everything from a filer that has just started, and holds it to the history.
   *
   * @return how many changes were lost, as was their right
   */
  public int verify(Stop stop) {
    Model actual = Survey.of(filer, dice);
    History.Explanation explanation = history.explain(actual, stop.event);
    int lost = explanation.lostChanges();
    actual.keepUnseen(explanation.state());
    everSeen.addAll(actual.nodes.keySet());
    actual.volumes.values().forEach(volume -> volume.online = true);
    if (lost > 0) {
      spentVerifiers.addAll(verifiers);
    }
    model = actual;
    watch.look(model);
    history = new History(actual.copy());
    doubtful.clear();
    stopped = false;
    return lost;
  }

  /** Reads everything from the running filer, which must hold exactly the model. */
  public void compare() {
    drain();
    String difference = Comparison.difference(model, Survey.of(filer, dice));
    if (difference != null) {
      throw new Mismatch(difference);
    }
  }

  /** Holds a filer that has mounted an aggregate snapshot to what that snapshot froze. */
  public void compareAggregateSnapshot(String name) {
    Model frozen = Objects.requireNonNull(model.aggregateSnapshots.get(name));
    Model actual = Survey.of(filer, dice);
    actual.aggregateSnapshots.clear();
    Mismatch.same(
        "the difference in aggregate snapshot " + name,
        null,
        Comparison.difference(frozen, actual));
  }

  int filesEver() {
    return everSeen.size();
  }

  Picker picker() {
    return new Picker(dice, model, history, watch, workload.profile, everSeen, filer.damaged());
  }

  /** Sends an operation that conflicts with none in flight, and waits for all answers. */
  void complete(Operation<?> operation) {
    send(operation);
    drain();
  }

  <R> void send(Operation<R> operation) {
    operation.meetGuards(model);
    Flight<R> flight = new Flight<>(operation);
    inFlight.add(flight);
    operations++;
    trace.line(() -> "> " + flight.sent + " " + operation);
    operation
        .start(filer, watch)
        .whenComplete(
            (reply, failure) -> {
              if (filer.powered()) {
                flight.answered = clock.incrementAndGet();
                flight.reply = reply;
                flight.failure = cause(failure);
                answers.add(flight);
                arrival.complete(true);
              }
            });
    for (Operation<?> next : operation.sequel) {
      collect();
      if (filer.powered() && !stopped) {
        send(next);
      }
    }
  }

  private void awaitAnswer() {
    arrival = new CompletableFuture<>();
    if (answers.isEmpty()) {
      filer.await(arrival);
    }
    collect();
  }

  private <R> void judge(Flight<R> flight) {
    Operation<R> operation = flight.operation;
    Throwable failure = flight.failure;
    R reply = flight.reply;
    trace.line(() -> "< " + flight.sent + " " + (failure == null ? "done" : failure.getMessage()));
    if (reply == null) {
      judgeRefusal(flight, Objects.requireNonNull(failure, "the reply is null"));
      return;
    }
    require(operation.reasons.isEmpty(), "it succeeded, but should fail: " + operation.reasons);
    operation.checks.forEach(check -> check.accept(reply));
    if (reply instanceof Reply.Written written) {
      require(!spentVerifiers.contains(written.verifier()), "a verifier outlived lost writes");
      verifiers.add(written.verifier());
    }
    if (reply instanceof Reply.Linked linked && !model.handles().contains(linked.file().handle())) {
      require(everSeen.add(linked.file().handle()), "a new file has the handle of an old one");
      if (linked.file().sizeBytes() == 0) {
        watch.created(linked.file().handle());
      }
    }
    operation.apply(model, reply);
    flight.note();
    operation.promise.accept(history);
  }

  private void judgeRefusal(Flight<?> flight, Throwable failure) {
    Operation<?> operation = flight.operation;
    FileError error =
        switch (failure) {
          case FileException refusal -> refusal.error();
          case StorageException _ -> Operation.REFUSED;
          default -> throw new Mismatch("it failed with " + failure, failure);
        };
    boolean administrative = failure instanceof StorageException;
    if (operation.reasons.contains(error)) {
      return;
    }
    if (filer.damaged() && (error == FileError.IO || (administrative && blamesDamage(failure)))) {
      errors++;
    } else if (filer.mayFail()
        && (administrative || error == FileError.IO || error == FileError.TRY_AGAIN)) {
      flight.answered = History.NEVER;
      flight.note();
      errors++;
      doubtful.add(operation);
      stopped |= administrative || doubtful.size() >= MOST_DOUBTFUL;
    } else if ((administrative || error == FileError.NO_SPACE)
        && Room.isTight(filer, model, operation, flight.roomBytes)) {
      refusalsForSpace++;
    } else if ((administrative || error == FileError.QUOTA_EXCEEDED)
        && operation.needsBytes >= 0
        && !operation.knowsQuota
        && !operation.hasSpace
        && model.hasQuota(operation.volumeId)) {
      refusalsForSpace++;
    } else if (!operation.tolerated.contains(error)) {
      String expected = operation.reasons.isEmpty() ? "succeed" : "give " + operation.reasons;
      throw new Mismatch(error + " (" + failure.getMessage() + "), but it should " + expected);
    }
  }

  private static boolean blamesDamage(Throwable failure) {
    return String.valueOf(failure.getMessage()).matches(".*(damaged|was lost).*");
  }

  static @Nullable Throwable cause(@Nullable Throwable failure) {
    return failure instanceof CompletionException ? failure.getCause() : failure;
  }
}
