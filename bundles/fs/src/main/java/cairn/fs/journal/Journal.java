package cairn.fs.journal;

import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.layer.Generation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The queue of changes that are not durable yet, and the one task that works it off. Any thread may
 * call it, and none waits.
 */
public final class Journal {
  /** What the journal needs from its aggregate. */
  public interface Host {
    /** Completes when all that has taken effect is in a consistency point. */
    CompletableFuture<Void> consistencyPoint();

    void logFailed(IOException cause);

    void fail(Throwable cause);
  }

  /** Bulk data may be so many times the write-behind size ahead of the disks. */
  private static final int BACKLOG_BATCHES = 8;

  private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

  private record Drop(long generation, CompletableFuture<Void> done) {}

  /** One turn of the task. */
  private record Work(
      List<Entry> entries,
      @Nullable Drop drop,
      @Nullable CompletableFuture<Void> seal,
      @Nullable CompletableFuture<Void> flush) {}

  private final Host host;
  private final Executor executor;
  private final PhysicalBlocks blocks;
  private final LogState log;
  private final LogWriter logWriter;
  private final Placer placer;
  private final int writeBehindBlocks;

  // Guarded by this.
  private List<Entry> fresh = new ArrayList<>();
  private long freshBulkBlocks;
  private long backlogBlocks;
  private long newestGeneration;
  private CompletableFuture<Void> backlogShrinks = new CompletableFuture<>();
  private @Nullable Drop wantedDrop;
  private @Nullable CompletableFuture<Void> wantedSeal;
  private @Nullable CompletableFuture<Void> wantedFlush;

  /** Covers every entry so far; null if one has come since the last flush began. */
  private @Nullable CompletableFuture<Void> lastFlush = DONE;

  private boolean running;
  private @Nullable Throwable failure;

  // The task's own.
  private final List<Entry> unlogged = new ArrayList<>();
  private CompletableFuture<Void> placements = DONE;
  private boolean arrayUnflushed;

  public Journal(
      Host host,
      Executor executor,
      PhysicalBlocks blocks,
      LogState log,
      Placer placer,
      int writeBehindBlocks) {
    this.host = host;
    this.executor = executor;
    this.blocks = blocks;
    this.log = log;
    this.placer = placer;
    this.writeBehindBlocks = writeBehindBlocks;
    logWriter = new LogWriter(log, blocks.buffers());
  }

  /** Queues a change that has just taken effect. The caller still holds the gate. */
  public synchronized void add(Entry entry) {
    fresh.add(entry);
    freshBulkBlocks += entry.bulkBlocks();
    backlogBlocks += entry.bulkBlocks();
    newestGeneration = entry.generation().number();
    lastFlush = null;
    wake();
  }

  /** Null if more bulk data is welcome, otherwise what to wait for. */
  public synchronized @Nullable CompletableFuture<Void> backlog() {
    return backlogBlocks > (long) BACKLOG_BATCHES * writeBehindBlocks ? backlogShrinks : null;
  }

  /** Completes when every change so far is durable. */
  public synchronized CompletableFuture<Void> flush() {
    if (failure != null) {
      return CompletableFuture.failedFuture(failure);
    }
    if (lastFlush == null || lastFlush.isCompletedExceptionally()) {
      wantedFlush = wantedFlush == null ? new CompletableFuture<>() : wantedFlush;
      lastFlush = wantedFlush;
      wake();
    }
    return lastFlush;
  }

  /** Completes when every block so far is either placed and written, or never will be placed. */
  public synchronized CompletableFuture<Void> seal() {
    var sealed = new CompletableFuture<Void>();
    wantedSeal = sealed;
    wake();
    return sealed;
  }

  /** Forgets a committed generation. Completes when its memory is no longer read. */
  public synchronized CompletableFuture<Void> drop(Generation generation) {
    var drop = new Drop(generation.number(), new CompletableFuture<>());
    if (lastFlush == null && newestGeneration <= generation.number()) {
      lastFlush = DONE;
    }
    wantedDrop = drop;
    wake();
    return drop.done();
  }

  /** Stops for good, and fails those who wait. */
  public void abandon(Throwable cause) {
    CompletableFuture<Void> flush;
    CompletableFuture<Void> backlog;
    synchronized (this) {
      failure = cause;
      flush = wantedFlush;
      backlog = backlogShrinks;
    }
    backlog.completeExceptionally(cause);
    if (flush != null) {
      flush.completeExceptionally(cause);
    }
  }

  private boolean wantsEntries() {
    return wantedFlush != null || wantedSeal != null || freshBulkBlocks >= writeBehindBlocks;
  }

  private boolean hasWork() {
    return failure == null && (wantedDrop != null || wantsEntries());
  }

  private void wake() {
    if (!running && hasWork()) {
      running = true;
      executor.execute(this::run);
    }
  }

  private synchronized @Nullable Work takeWork() {
    running = hasWork();
    if (!running) {
      return null;
    }
    List<Entry> entries = List.of();
    if (wantsEntries()) {
      entries = fresh;
      fresh = new ArrayList<>();
      freshBulkBlocks = 0;
      lastFlush = wantedFlush == null ? lastFlush : wantedFlush;
    }
    var work = new Work(entries, wantedDrop, wantedSeal, wantedFlush);
    wantedDrop = null;
    wantedSeal = null;
    wantedFlush = null;
    return work;
  }

  private void run() {
    for (Work work = takeWork(); work != null; work = takeWork()) {
      CompletableFuture<Void> flush = work.flush();
      try {
        prepare(work);
      } catch (RuntimeException | Error cause) {
        fail(cause, flush);
        return;
      }
      if (flush != null && !placements.isDone()) {
        placements.whenComplete((_, _) -> executor.execute(() -> resume(flush)));
        return;
      }
      if (flush != null) {
        writeLog(flush);
      }
    }
  }

  private void resume(CompletableFuture<Void> flush) {
    writeLog(flush);
    run();
  }

  private void prepare(Work work) {
    Drop drop = work.drop();
    if (drop != null) {
      forget(
          unlogged.stream().takeWhile(e -> e.generation().number() <= drop.generation()).count());
      drop.done().complete(null);
    }
    place(work.entries());
    CompletableFuture<Void> seal = work.seal();
    if (seal != null) {
      placements.thenRun(() -> seal.complete(null));
    }
  }

  private void place(List<Entry> entries) {
    long bulkBlocks = 0;
    for (Entry entry : entries) {
      bulkBlocks += entry.bulkBlocks();
    }
    if (bulkBlocks == 0) {
      unlogged.addAll(entries);
      return;
    }
    List<CompletableFuture<Void>> writes = placer.place(entries);
    arrayUnflushed |= !writes.isEmpty();
    writes.add(placements);
    placements = CompletableFuture.allOf(writes.toArray(CompletableFuture<?>[]::new));
    long batchBlocks = bulkBlocks;
    placements.whenComplete((_, cause) -> placed(batchBlocks, cause));
    for (Entry entry : entries) {
      int recordBytes = RecordCodec.maxBytes(entry.change().effects());
      unlogged.add(entry.withLogBytes(log.shrink(entry.logBytes(), recordBytes)));
    }
  }

  private void placed(long bulkBlocks, @Nullable Throwable cause) {
    if (cause != null) {
      host.fail(cause);
      return;
    }
    CompletableFuture<Void> waiting;
    synchronized (this) {
      backlogBlocks -= bulkBlocks;
      waiting = backlogShrinks;
      backlogShrinks = failure == null ? new CompletableFuture<>() : waiting;
    }
    waiting.complete(null);
  }

  private void writeLog(CompletableFuture<Void> flush) {
    try {
      placements.join();
      if (arrayUnflushed) {
        blocks.array().flush();
        arrayUnflushed = false;
      }
      append(flush);
    } catch (IOException | RuntimeException | Error cause) {
      fail(cause, flush);
    }
  }

  private void append(CompletableFuture<Void> flush) {
    boolean logged;
    try {
      logged = logWriter.write(unlogged);
    } catch (IOException cause) {
      log.stop();
      host.logFailed(cause);
      flush.completeExceptionally(cause);
      return;
    }
    forget(unlogged.size());
    if (logged) {
      flush.complete(null);
    } else {
      host.consistencyPoint()
          .whenComplete(
              (_, cause) -> {
                if (cause == null) {
                  flush.complete(null);
                } else {
                  flush.completeExceptionally(cause);
                }
              });
    }
  }

  /** Takes the oldest entries off the queue. */
  private void forget(long count) {
    List<Entry> oldest = unlogged.subList(0, (int) count);
    long logBytes = 0;
    for (Entry entry : oldest) {
      logBytes += entry.logBytes();
    }
    oldest.clear();
    log.cancel(logBytes);
  }

  private void fail(Throwable cause, @Nullable CompletableFuture<Void> flush) {
    host.fail(cause);
    if (flush != null) {
      flush.completeExceptionally(cause);
    }
  }
}
