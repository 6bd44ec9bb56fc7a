package cairn.fs.cp;

import cairn.fs.format.AggregateMaps;
import cairn.fs.format.DamagedException;
import cairn.fs.format.RootRecord;
import cairn.fs.layer.Committed;
import cairn.fs.layer.Generation;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.LongAdder;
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
      after(DONE, this::freeze);
    }
  }

  private void freeze() {
    Generation generation = path.layers().freeze();
    after(path.journal().seal(), () -> begin(generation));
    generation.frozen().complete(null);
  }

  private void begin(Generation generation) {
    var point =
        new ConsistencyPoint(
            generation,
            path.layers().peek().committed(),
            path.blocks(),
            path.allocator().thoroughWriter(generation.number()),
            pace.freeBlocks(),
            host::lost);
    write(generation, point, DONE);
  }

  /** Prepares one step's blocks while the disks work on the previous step's. */
  private void write(Generation generation, ConsistencyPoint point, CompletableFuture<?> previous) {
    CompletableFuture<Void> writes = point.step(pace.stepBlocks());
    AggregateMaps maps = point.maps();
    if (maps == null) {
      after(previous, () -> write(generation, point, writes));
    } else {
      after(CompletableFuture.allOf(previous, writes), () -> commit(generation, point, maps));
    }
  }

  private void commit(Generation generation, ConsistencyPoint point, AggregateMaps maps)
      throws IOException {
    path.blocks().array().flush();
    var root =
        new RootRecord(
            path.layers().peek().committed().root().features(),
            generation.number(),
            epoch,
            path.log().replayPosition(generation.number()),
            maps,
            path.provisioning().marks());
    Committed committed = point.committed(root);
    path.blocks().array().writeRoot(root.encode());

    after(
        CompletableFuture.allOf(path.layers().publish(committed), path.journal().drop(generation)),
        () -> retire(generation, committed));
  }

  private void retire(Generation generation, Committed committed) {
    AggregateMaps maps = committed.root().maps();
    path.allocator().advance(generation.number(), committed.images());
    path.budget()
        .advance(
            maps, committed.mapReserveBlocks(), committed.isFreeing(), generation.reservedBlocks());
    path.log().release(committed.root().logPosition());
    generation.arena().release();
    taken.increment();
    generation.committed().complete(null);
    synchronized (this) {
      underWay = null;
      requestThrough(generation.number() + (committed.isFreeing() ? 1 : 0));
    }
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
