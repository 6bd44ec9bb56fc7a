package cairn.dedupe;

import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Runs a node's scans, one at a time: those that are asked for, those left unfinished, and the
 * nightly ones. The queue has at most one for each volume. Any thread may call it, and its lock is
 * never held while a disk is awaited.
 */
public final class Deduplicator implements AutoCloseable {
  private static final Duration PATROL_INTERVAL = Duration.ofMinutes(1);

  /** While clients are busy, a scan rests for this many times as long as it has worked. */
  private static final int REST_FACTOR = 3;

  private static final Duration LONGEST_REST = Duration.ofSeconds(1);

  /** What is happening to a volume. */
  public enum Activity {
    IDLE,
    QUEUED,
    SCANNING,
    /** A scan is unfinished, and goes on once the volume is online, and no mirror. */
    PAUSED
  }

  /**
   * A volume's deduplication at one moment.
   *
   * @param on whether it is scanned nightly
   * @param lastFinished null if no scan has ever finished
   */
  public record Status(
      boolean on, Activity activity, @Nullable Progress progress, @Nullable Instant lastFinished) {}

  private final Surroundings node;
  private final SequencedMap<Long, Job> queue = new LinkedHashMap<>();

  /** The day on which each volume was last considered for its nightly scan. */
  private final Map<Long, LocalDate> considered = new HashMap<>();

  private boolean working;
  private boolean closed;

  /** Starts to look for scans that are due or unfinished. */
  public Deduplicator(Surroundings node) {
    this.node = node;
    node.scheduler().execute(this::patrol);
  }

  /** Turns the nightly scan on or off. A scan that is under way goes on. */
  public void setOn(long volumeId, boolean on) {
    if (on) {
      node.ledger(volumeId).turnOn(node.scheduler().now());
    } else {
      node.ledger(volumeId).turnOff();
    }
  }

  /**
   * Queues a scan, durably, or joins the one that the volume has.
   *
   * @return its end; a failure is a {@link StorageException} that says why it did not finish
   */
  public CompletableFuture<Void> start(long volumeId) {
    if (node.volumes().find(volumeId).filter(VolumeInfo::mirror).isPresent()) {
      throw new StorageException(
          "the volume is a mirror, and shares what its source shares; deduplicate the source");
    }
    node.ledger(volumeId).begin();
    return enqueue(volumeId, false).ended().copy();
  }

  /**
   * Gives up the volume's scan. What it has shared stays shared.
   *
   * @return whether there was one
   */
  public boolean stop(long volumeId) {
    Ledger ledger = node.ledger(volumeId);
    boolean found = interrupt(volumeId) || ledger.nextChecksum().isPresent();
    if (found) {
      ledger.giveUp(node.scheduler().now());
      // A patrol may have taken it for unfinished in between.
      if (interrupt(volumeId)) {
        ledger.giveUp(node.scheduler().now());
      }
    }
    return found;
  }

  /** Never waits for a disk. */
  public Status status(long volumeId) {
    Ledger ledger = node.ledger(volumeId);
    Job job = unended(volumeId);
    Progress progress = job == null ? null : job.progress();
    Activity activity;
    if (job == null) {
      activity = ledger.nextChecksum().isPresent() ? Activity.PAUSED : Activity.IDLE;
    } else {
      activity = progress == null ? Activity.QUEUED : Activity.SCANNING;
    }
    return new Status(ledger.isOn(), activity, progress, ledger.lastFinished().orElse(null));
  }

  /** Waits for the step that is under way. The next deduplicator goes on with the scans. */
  @Override
  public void close() {
    List<Job> jobs;
    synchronized (this) {
      closed = true;
      jobs = List.copyOf(queue.values());
    }
    jobs.reversed().forEach(job -> job.interrupt(stopping()));
  }

  private static String stopping() {
    return "module dedupe is stopping; the scan goes on when it starts again";
  }

  private boolean interrupt(long volumeId) {
    Job job = unended(volumeId);
    if (job != null) {
      job.interrupt("the scan was stopped");
    }
    return job != null;
  }

  private synchronized @Nullable Job unended(long volumeId) {
    Job job = queue.get(volumeId);
    return job == null || job.ended().isDone() ? null : job;
  }

  private synchronized Job enqueue(long volumeId, boolean onlyIfChanged) {
    if (closed) {
      throw new StorageException(stopping());
    }
    Job job = unended(volumeId);
    if (job == null) {
      job = new Job(node, volumeId, onlyIfChanged);
      queue.putLast(volumeId, job);
    }
    if (!working) {
      working = true;
      node.scheduler().execute(this::work);
    }
    return job;
  }

  private void work() {
    Job job = firstOrRest();
    if (job == null) {
      return;
    }
    long activity = node.clientActivity().getAsLong();
    long startNanos = node.scheduler().nanoTime();
    job.step();
    if (node.clientActivity().getAsLong() == activity) {
      node.scheduler().execute(this::work);
    } else {
      long restNanos = REST_FACTOR * (node.scheduler().nanoTime() - startNanos);
      node.scheduler()
          .schedule(Duration.ofNanos(Math.min(restNanos, LONGEST_REST.toNanos())), this::work);
    }
  }

  private synchronized @Nullable Job firstOrRest() {
    while (!queue.isEmpty() && queue.firstEntry().getValue().ended().isDone()) {
      queue.pollFirstEntry();
    }
    working = !closed && !queue.isEmpty();
    return working ? queue.firstEntry().getValue() : null;
  }

  private synchronized void patrol() {
    if (closed) {
      return;
    }
    node.scheduler().schedule(PATROL_INTERVAL, this::patrol);
    LocalDate today = LocalDate.ofInstant(node.scheduler().now(), node.zone());
    Instant midnight = today.atStartOfDay(node.zone()).toInstant();
    List<Long> online =
        node.volumes().list().stream()
            .filter(volume -> volume.online() && !volume.mirror())
            .map(volume -> volume.root().volumeId())
            .toList();
    considered.keySet().retainAll(Set.copyOf(online));
    for (long volumeId : online) {
      Ledger ledger = node.ledger(volumeId);
      boolean newDay = !today.equals(considered.put(volumeId, today));
      if (ledger.nextChecksum().isPresent() || (newDay && ledger.isDue(midnight))) {
        enqueue(volumeId, true);
      }
    }
  }
}
