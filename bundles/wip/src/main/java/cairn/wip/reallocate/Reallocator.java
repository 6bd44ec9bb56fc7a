package cairn.wip.reallocate;

import cairn.api.fs.Handle;
import cairn.api.node.Events.Severity;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a node's reallocations, one step at a time: first those that are asked for, then the sweeps
 * that have fallen due. Any thread may call it, and its lock is never held while a disk is awaited.
 */
public final class Reallocator implements AutoCloseable {
  /** The most jobs in the queue. A sweep that finds no room waits for a later patrol. */
  public static final int MAX_JOBS = 256;

  private static final Logger LOG = LoggerFactory.getLogger(Reallocator.class);
  private static final Duration PATROL_INTERVAL = Duration.ofSeconds(2);
  private static final Duration RETRY_INTERVAL = Duration.ofMinutes(10);

  /** A sweep that nobody asked for rests for this many times as long as it has worked. */
  private static final int REST_FACTOR = 3;

  private static final Duration LONGEST_REST = Duration.ofSeconds(5);
  private static final String STOPPING = "module wip is stopping";

  private final Surroundings node;

  /** By the file, or by the volume's top directory. */
  private final SequencedMap<Handle, Job> queue = new LinkedHashMap<>();

  /** For each volume whose sweep has lately failed, when it may be tried again. */
  private final Map<Long, Long> retryNanos = new HashMap<>();

  private boolean working;
  private boolean closed;

  /** Starts to look for sweeps that are due. */
  public Reallocator(Surroundings node) {
    this.node = node;
    node.scheduler().execute(this::patrol);
  }

  /** Queues a live regular file, or joins the job that it has. */
  public Job start(Handle file, String path, long sizeBytes) {
    Job job = enqueue(file, path, () -> new FileWork(node.layouts(), file, sizeBytes));
    job.request();
    return job;
  }

  /** Queues a volume's marked files, or joins and hurries the sweep that it has. */
  public Job start(VolumeInfo volume) {
    Job job = sweep(volume);
    job.request();
    return job;
  }

  /**
   * Gives up the job of a file or of a volume's top directory. What it has moved stays moved.
   *
   * @return whether there was one
   */
  public boolean stop(Handle target) {
    long volumeId = target.volumeId();
    Job job = unended(target);
    if (job == null) {
      return false;
    }
    if (node.volumes().find(volumeId).filter(v -> v.root().equals(target)).isPresent()) {
      Sweep.settle(node, volumeId, node.layouts().scatterings(volumeId));
    }
    job.interrupt("it was stopped");
    return true;
  }

  /** Those that have not ended. Never waits for a disk. */
  public synchronized List<Job> jobs() {
    return queue.values().stream().filter(job -> !job.hasEnded()).toList();
  }

  /** Waits for the step that is under way. */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    jobs().reversed().forEach(job -> job.interrupt(STOPPING));
  }

  private Job sweep(VolumeInfo volume) {
    Handle root = volume.root();
    return enqueue(root, "/vol/" + volume.name(), () -> new Sweep(node, root.volumeId()));
  }

  private synchronized @Nullable Job unended(Handle target) {
    Job job = queue.get(target);
    return job == null || job.hasEnded() ? null : job;
  }

  private synchronized Job enqueue(Handle target, String path, Supplier<Work> work) {
    if (closed) {
      throw new StorageException(STOPPING);
    }
    Job job = unended(target);
    if (job == null) {
      if (jobs().size() >= MAX_JOBS) {
        throw new StorageException(
            MAX_JOBS + " reallocations are waiting already; see 'reallocate status'");
      }
      job = new Job(path, work.get(), node.scheduler());
      queue.putLast(target, job);
    }
    if (!working) {
      working = true;
      node.scheduler().execute(this::work);
    }
    return job;
  }

  private void work() {
    Map.Entry<Handle, Job> next = nextOrRest();
    if (next == null) {
      return;
    }
    Job job = next.getValue();
    long startNanos = node.scheduler().nanoTime();
    job.step();
    if (job.hasEnded() && !job.wasInterrupted()) {
      report(next.getKey().volumeId(), job);
    }
    long restNanos = REST_FACTOR * (node.scheduler().nanoTime() - startNanos);
    Duration rest = Duration.ofNanos(Math.min(restNanos, LONGEST_REST.toNanos()));
    node.scheduler().schedule(job.isRequested() ? Duration.ZERO : rest, this::work);
  }

  private synchronized Map.@Nullable Entry<Handle, Job> nextOrRest() {
    queue.values().removeIf(Job::hasEnded);
    working = !closed && !queue.isEmpty();
    if (!working) {
      return null;
    }
    return queue.entrySet().stream()
        .filter(entry -> entry.getValue().isRequested())
        .findFirst()
        .map(Map.Entry::copyOf)
        .orElseGet(queue::firstEntry);
  }

  private void report(long volumeId, Job job) {
    CompletableFuture<Tally> ended = job.ended();
    if (!ended.isCompletedExceptionally()) {
      Tally tally = ended.resultNow();
      boolean hindered = tally.lockedBlocks() + tally.unplacedBlocks() > 0;
      if (hindered || job.isRequested()) {
        String message = "The reallocation of %s %s.".formatted(job.path(), tally.describe());
        node.events()
            .report(hindered ? Severity.WARNING : Severity.INFO, "wip.reallocated", message);
      } else if (tally.movedBlocks() > 0) {
        LOG.info("The reallocation of {} {}", job.path(), tally.describe());
      }
    } else if (job.isRequested()
        || node.volumes().find(volumeId).filter(VolumeInfo::online).isPresent()) {
      postpone(volumeId);
      String message =
          "The reallocation of %s failed (%s); 'reallocate %s' tries again."
              .formatted(job.path(), ended.exceptionNow().getMessage(), job.path());
      node.events().report(Severity.WARNING, "wip.reallocate.failed", message);
    }
  }

  private synchronized void postpone(long volumeId) {
    if (Sweep.isDue(node, volumeId)) {
      retryNanos.put(volumeId, node.scheduler().nanoTime() + RETRY_INTERVAL.toNanos());
    }
  }

  private synchronized void patrol() {
    if (closed) {
      return;
    }
    node.scheduler().schedule(PATROL_INTERVAL, this::patrol);
    long nowNanos = node.scheduler().nanoTime();
    retryNanos.values().removeIf(dueNanos -> dueNanos - nowNanos <= 0);
    for (VolumeInfo volume : node.volumes().list()) {
      long volumeId = volume.root().volumeId();
      if (volume.online()
          && !retryNanos.containsKey(volumeId)
          && Sweep.isDue(node, volumeId)
          && jobs().size() < MAX_JOBS / 2) {
        sweep(volume);
      }
    }
  }
}
