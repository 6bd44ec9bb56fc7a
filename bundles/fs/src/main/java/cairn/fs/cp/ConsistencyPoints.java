package cairn.fs.cp;

import cairn.fs.format.AggregateMaps;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Owner;
import cairn.fs.format.RootRecord;
import cairn.fs.layer.Committed;
import cairn.fs.layer.Generation;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes an aggregate's consistency points, one after another. Each is a chain of short tasks, and
 * none waits for another. Any thread may call it.
 */
public final class ConsistencyPoints {
  /** What consistency points need from their aggregate. */
  public interface Host {
    /** A block of metadata could not be read, and is being replaced. */
    void lost(DamagedException damage);

    /** Nothing more can be made durable. */
    void fail(Throwable cause);
  }

  /**
   * How much is done at a time.
   *
   * @param stepBlocks the blocks in one task
   * @param freeBlocks the deleted blocks that one consistency point frees
   */
  public record Pace(int stepBlocks, long freeBlocks) {}

  private interface Step {
    void run() throws IOException;
  }

  /** Takes a pass's maps, once all that they lead to is durable. */
  private interface Ending {
    void commit(AggregateMaps maps) throws IOException;
  }

  private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

  private final WritePath path;
  private final Host host;
  private final Executor executor;
  private final Pace pace;
  private final long epoch;
  private final LongAdder taken;

  // Guarded by this.
  private long wantedGeneration;
  private @Nullable Generation underWay;
  private @Nullable Generation last;
  private @Nullable Throwable failure;

  public ConsistencyPoints(
      WritePath path, Host host, Executor executor, Pace pace, long epoch, LongAdder taken) {
    this.path = path;
    this.host = host;
    this.executor = executor;
    this.pace = pace;
    this.epoch = epoch;
    this.taken = taken;
  }

  /** Completes when all that has taken effect so far is committed. */
  public CompletableFuture<Void> request() {
    Generation newest;
    synchronized (this) {
      newest = last == null ? path.layers().peek().open() : last;
    }
    request(newest);
    return newest.committed();
  }

  /** Like {@link #request()}, once nothing more can take effect. No other follows this one. */
  public CompletableFuture<Void> requestLast() {
    synchronized (this) {
      last = path.layers().peek().open();
    }
    return request();
  }

  /** Has the generation with this number committed soon, unless it is already. */
  public synchronized void requestThrough(long generation) {
    wantedGeneration = Math.max(wantedGeneration, generation);
    startIfWanted();
  }

  /** Has a generation committed as soon as possible. */
  public void request(Generation generation) {
    Throwable cause;
    synchronized (this) {
      cause = failure;
      requestThrough(generation.number());
    }
    if (cause != null) {
      abandon(generation, cause);
    }
  }

  /** Stops for good, and fails those who wait. */
  public void abandon(Throwable cause) {
    Generation unfinished;
    synchronized (this) {
      failure = cause;
      unfinished = underWay;
    }
    if (unfinished != null) {
      abandon(unfinished, cause);
    }
    abandon(path.layers().peek().open(), cause);
  }

  private static void abandon(Generation generation, Throwable cause) {
    generation.frozen().completeExceptionally(cause);
    generation.committed().completeExceptionally(cause);
  }

  private void startIfWanted() {
    Generation open = path.layers().peek().open();
    boolean ended = failure != null || (last != null && last != open);
    if (underWay == null && !ended && wantedGeneration >= open.number()) {
      underWay = open;
      after(DONE, this::start);
    }
  }

  /** Only the root that a mount finds can have moves left. */
  private void start() {
    Committed found = path.layers().peek().committed();
    comeHome(
        found,
        _ -> {},
        settled -> {
          if (!settled.equals(found)) {
            moveOn(settled, 0);
          }
          Generation generation = path.layers().freeze();
          after(path.journal().seal(), () -> begin(generation));
          generation.frozen().complete(null);
        });
  }

  private void begin(Generation generation) {
    var point = new ConsistencyPoint(generation, path, executor, pace.freeBlocks(), host::lost);
    write(point, DONE, maps -> commit(generation, point, maps));
  }

  /** Prepares one step's blocks while the disks work on the previous step's, then flushes. */
  private void write(Pass pass, CompletableFuture<?> previous, Ending ending) {
    Pass.Progress progress = pass.step(pace.stepBlocks());
    AggregateMaps maps = pass.maps();
    if (maps == null) {
      after(
          CompletableFuture.allOf(previous, progress.ready()),
          () -> write(pass, progress.writes(), ending));
    } else {
      after(
          CompletableFuture.allOf(previous, progress.writes()),
          () -> {
            path.blocks().array().flush();
            ending.commit(maps);
          });
    }
  }

  private void commit(Generation generation, ConsistencyPoint point, AggregateMaps maps)
      throws IOException {
    RootRecord previous = path.layers().peek().committed().root();
    var root =
        new RootRecord(
            previous.features(),
            generation.number(),
            epoch,
            path.log().replayPosition(generation.number()),
            maps,
            path.provisioning().marks(),
            generation.lastRequests(previous));
    Committed committed = point.committed(root);
    path.blocks().array().writeRoot(root.encode());
    after(
        CompletableFuture.allOf(path.layers().publish(committed), path.journal().drop(generation)),
        () -> {
          path.log().release(root.logPosition());
          generation.arena().release();
          comeHome(committed, point.moves()::report, settled -> retire(generation, settled));
        });
  }

  /**
   * Makes a root's moves, if it has any, and commits another that differs only in its maps.
   *
   * @param then gets the last root, once the one before it has no reader
   */
  private void comeHome(
      Committed committed, Consumer<Set<Owner>> report, Consumer<Committed> then) {
    if (committed.root().maps().moveList().isEmpty()) {
      then.accept(committed);
      return;
    }
    var homecoming = new Homecoming(path, executor, committed, host::lost);
    write(
        homecoming,
        DONE,
        maps -> {
          RootRecord root = committed.root().withMaps(maps, path.provisioning().marks());
          Committed settled = homecoming.committed(root);
          path.blocks().array().writeRoot(root.encode());
          report.accept(homecoming.moved());
          after(path.layers().publish(settled), () -> then.accept(settled));
        });
  }

  private void retire(Generation generation, Committed committed) {
    moveOn(committed, generation.reservedBlocks());
    taken.increment();
    generation.committed().complete(null);
    synchronized (this) {
      underWay = null;
      requestThrough(generation.number() + (committed.isFreeing() ? 1 : 0));
    }
  }

  /** Lets what a root has freed be used again. */
  private void moveOn(Committed committed, long metBlocks) {
    path.allocator().advance(committed.root().consistencyPoint(), committed.images(), List.of());
    path.advanceBudget(committed, metBlocks);
  }

  private void after(CompletableFuture<?> condition, Step step) {
    condition.whenComplete((_, cause) -> executor.execute(() -> run(step, cause)));
  }

  private void run(Step step, @Nullable Throwable earlierFailure) {
    try {
      if (earlierFailure != null) {
        host.fail(earlierFailure);
      } else if (!isAbandoned()) {
        step.run();
      }
    } catch (IOException | RuntimeException | Error cause) {
      host.fail(cause);
    }
  }

  private synchronized boolean isAbandoned() {
    return failure != null;
  }
}
