package cairn.fs.aggregate;

import cairn.api.coherence.AccessArbiter;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.node.Scheduler;
import cairn.fs.cache.CacheMiss;
import cairn.fs.cache.Fetch;
import cairn.fs.cp.WritePath;
import cairn.fs.format.DamagedException;
import cairn.fs.layer.Layers;
import cairn.fs.layer.StoredVolume;
import cairn.fs.operation.Context;
import cairn.fs.operation.Fences;
import cairn.fs.operation.Role;
import cairn.fs.operation.Surroundings;
import cairn.fs.volume.Transaction;
import cairn.fs.volume.Unsettled;
import cairn.fs.volume.VolumeView;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs jobs, each again and again until it has had all that it needs. Any thread may call it. */
final class RequestRunner {
  private static final Logger LOG = LoggerFactory.getLogger(RequestRunner.class);

  /** After so many misses a job reads from disk with its lock held: the cache is too small. */
  private static final int MAX_MISSES = 64;

  /** How long the caller's thread waits for a lock before a worker takes over. */
  private static final long CALLER_PATIENCE_MILLIS = 2;

  /** Beyond so many waiting jobs, new ones are told to try again. */
  private static final int MAX_WAITING = 65536;

  private final WritePath path;
  private final Admission admission;
  private final Surroundings surroundings;
  private final Listeners listeners;
  private final Health health;
  private final Scheduler scheduler;
  private final Workers workers;
  private final AtomicInteger waiting = new AtomicInteger();

  RequestRunner(
      WritePath path,
      Admission admission,
      Surroundings surroundings,
      Listeners listeners,
      Health health,
      Scheduler scheduler) {
    this.path = path;
    this.admission = admission;
    this.surroundings = surroundings;
    this.listeners = listeners;
    this.health = health;
    this.scheduler = scheduler;
    workers = new Workers(scheduler);
  }

  /** Starts a job. The consumer hears of damage that makes it fail. */
  <R> CompletableFuture<R> run(Job<R> job, Consumer<DamagedException> damage) {
    if (waiting.get() > MAX_WAITING) {
      return CompletableFuture.failedFuture(new FileException(FileError.TRY_AGAIN));
    }
    var run = new Run<>(job, damage);
    run.start();
    if (!run.result.isDone()) {
      waiting.incrementAndGet();
      run.result.whenComplete((_, _) -> waiting.decrementAndGet());
    }
    return run.result;
  }

  /** One job's progress. One thread at a time works on it. */
  private final class Run<R> {
    final CompletableFuture<R> result = new CompletableFuture<>();
    private final Job<R> job;
    private final Consumer<DamagedException> damage;
    private final Lock lock;
    private final Admission.Ticket ticket = new Admission.Ticket();
    private int misses;

    Run(Job<R> job, Consumer<DamagedException> damage) {
      this.job = job;
      this.damage = damage;
      lock =
          job.kind().changes()
              ? job.volume().lock().asWriteLock()
              : job.volume().lock().asReadLock();
    }

    void start() {
      boolean locked = false;
      try {
        locked = lock.tryLock() || lock.tryLock(CALLER_PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
      } catch (InterruptedException _) {
        Thread.currentThread().interrupt();
      }
      if (locked) {
        attemptLocked();
      } else {
        workers.execute(this::attempt);
      }
    }

    private void attempt() {
      if (result.isDone()) {
        admission.finished(job.volume(), ticket);
      } else {
        lock.lock();
        attemptLocked();
      }
    }

    /** What follows an attempt runs without the lock, and lets go of the layers. */
    private void attemptLocked() {
      Layers layers = path.layers().hold();
      Runnable next;
      try {
        next = execute(layers);
      } catch (CacheMiss miss) {
        next = () -> workers.execute(() -> fetchAndRetry(miss.wanted(), layers));
      } catch (Unsettled _) {
        CompletableFuture<?> settled = admission.settle(job.volume(), ticket);
        next = closing(layers, () -> after(settled, this::attempt));
      } catch (RuntimeException | Error cause) {
        next = closing(layers, () -> fail(cause));
      } finally {
        lock.unlock();
      }
      next.run();
    }

    private Runnable execute(Layers layers) {
      int slot = job.volume().slot();
      StoredVolume stored = layers.committed().volumes().get(slot);
      if (!health.isServing()) {
        throw new FileException(FileError.TRY_AGAIN, "aggregate " + health.name() + " is stopped");
      }
      if (stored == null || job.volume().isDestroyed()) {
        throw new FileException(FileError.STALE);
      }
      if (!stored.label().online()) {
        throw new FileException(
            FileError.TRY_AGAIN, "volume " + stored.label().name() + " is offline");
      }
      var view = new VolumeView(slot, layers, stored, path.blocks(), misses >= MAX_MISSES);
      var transaction = new Transaction(view);
      var context = new Context(transaction, job.caller(), surroundings, 0);
      if (job.kind().changes()) {
        Fences.requireWritable(view);
      }
      AccessArbiter arbiter =
          context.role() == Role.MIRROR ? null : listeners.arbiter(job.volume().id());
      List<AccessArbiter.Use> uses = arbiter == null ? List.of() : transaction.gatherUses();
      R value = job.operation().apply(context);
      if (job.kind().changes()) {
        Fences.check(context);
      }
      CompletableFuture<?> turn =
          arbiter == null || uses.isEmpty() ? null : arbiter.check(job.caller(), uses);
      if (turn != null) {
        return closing(layers, () -> waitForOthers(turn));
      }
      if (!job.kind().changes()) {
        return () -> finishReading(value, view.deferred(), layers);
      }
      Runnable post = listeners.prepare(job.volume().id(), context);
      CompletableFuture<?> wait =
          admission.tryApply(transaction, layers, job.volume(), job.kind().flushes(), ticket);
      if (wait == null && post != null) {
        post.run();
      }
      return closing(layers, wait == null ? () -> finish(value) : () -> after(wait, this::attempt));
    }

    /** A client that is asked to give up a lease writes first, so it must not be held back. */
    private void waitForOthers(CompletableFuture<?> turn) {
      admission.finished(job.volume(), ticket);
      after(turn, this::attempt);
    }

    private Runnable closing(Layers layers, Runnable then) {
      return () -> {
        layers.close();
        then.run();
      };
    }

    private void fetchAndRetry(List<Fetch> wanted, Layers layers) {
      Throwable cause = fetch(wanted, layers);
      // Whether damage is fatal is for the operation to say, so it must meet it itself.
      misses = cause == null ? misses + 1 : MAX_MISSES;
      attempt();
    }

    private void finishReading(R value, List<Fetch> deferred, Layers layers) {
      Job.Observer<R> observer = job.observer();
      CompletableFuture<?> coming =
          observer == null ? null : observer.ran(value, !deferred.isEmpty());
      if (deferred.isEmpty()) {
        layers.close();
        finish(value);
        return;
      }
      Runnable fill =
          () -> {
            Throwable cause = fetch(deferred, layers);
            if (cause == null) {
              finish(value);
            } else {
              fail(cause);
            }
          };
      if (coming == null) {
        workers.execute(fill);
      } else {
        after(coming, fill);
      }
    }

    /** Returns what went wrong, if anything did. */
    private @Nullable Throwable fetch(List<Fetch> wanted, Layers layers) {
      try (layers) {
        path.blocks().load(wanted);
        return null;
      } catch (RuntimeException | Error cause) {
        return cause;
      }
    }

    private void after(CompletableFuture<?> condition, Runnable task) {
      condition.whenComplete((_, _) -> workers.execute(task));
    }

    private void finish(R value) {
      admission.finished(job.volume(), ticket);
      if (!job.kind().flushes()) {
        reply(value);
        return;
      }
      path.journal()
          .flush()
          .whenComplete(
              (_, cause) -> {
                if (cause == null) {
                  reply(value);
                } else {
                  fail(
                      health.isClosing()
                          ? cause
                          : new FileException(FileError.IO, Health.describe(cause)));
                }
              });
    }

    private void reply(R value) {
      if (ticket.delayNanos() == 0) {
        result.complete(value);
      } else {
        scheduler.schedule(Duration.ofNanos(ticket.delayNanos()), () -> result.complete(value));
      }
    }

    private void fail(Throwable cause) {
      admission.finished(job.volume(), ticket);
      if (cause instanceof FileException) {
        result.completeExceptionally(cause);
      } else if (!health.isServing()) {
        result.completeExceptionally(new FileException(FileError.TRY_AGAIN));
      } else {
        if (cause instanceof DamagedException damaged) {
          damage.accept(damaged);
        } else {
          LOG.error("A request on aggregate {} failed", health.name(), cause);
        }
        result.completeExceptionally(new FileException(FileError.IO, Health.describe(cause)));
      }
    }
  }
}
