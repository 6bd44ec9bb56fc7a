package cairn.snapshot.schedule;

import cairn.api.node.Events;
import cairn.api.node.Scheduler;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import cairn.snapshot.retention.Policies;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.Collectors;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks at the clock every few seconds, and so notices when it is set. Each aggregate's volumes
 * have a task of their own, so a stalled one holds up no other.
 */
@Component(service = {})
public final class Timekeeper {
  private static final Logger LOG = LoggerFactory.getLogger(Timekeeper.class);
  private static final Duration TICK = Duration.ofSeconds(10);
  private static final Duration STOP_PATIENCE = Duration.ofSeconds(30);
  private static final Duration RETRY = Duration.ofMinutes(5);

  /** A volume's latest failure. It is reported once in an hour of the clock. */
  private record Failure(LocalDateTime hour, long atNanos) {}

  private final Volumes volumes;
  private final Scheduler scheduler;
  private final Events events;
  private final Rotation rotation;
  private final Set<String> busyAggregates = ConcurrentHashMap.newKeySet();
  private final Map<Long, Failure> failures = new ConcurrentHashMap<>();

  /** Shared by the visits under way, so that a stop can wait for them. */
  private final ReadWriteLock visits = new ReentrantReadWriteLock();

  private volatile boolean stopped;

  @Activate
  public Timekeeper(
      @Reference Volumes volumes,
      @Reference VolumeSettings settings,
      @Reference SnapshotStore store,
      @Reference Policies policies,
      @Reference Scheduler scheduler,
      @Reference Events events) {
    this.volumes = volumes;
    this.scheduler = scheduler;
    this.events = events;
    var schedules = new Schedules(settings, scheduler::now, ZoneId.systemDefault());
    rotation = new Rotation(schedules, store, policies::expired);
  }

  @Activate
  public void start() {
    scheduler.execute(this::tick);
  }

  @Deactivate
  public void stop() throws InterruptedException {
    stopped = true;
    if (visits.writeLock().tryLock(STOP_PATIENCE.toNanos(), TimeUnit.NANOSECONDS)) {
      visits.writeLock().unlock();
    }
  }

  private void tick() {
    if (stopped) {
      return;
    }
    scheduler.schedule(TICK, this::tick);
    failures.keySet().removeIf(volumeId -> volumes.find(volumeId).isEmpty());
    volumes.list().stream()
        .filter(VolumeInfo::online)
        .collect(Collectors.groupingBy(VolumeInfo::aggregate))
        .forEach(
            (aggregate, its) -> {
              if (!busyAggregates.contains(aggregate)) {
                scheduler.execute(() -> visitAll(aggregate, its));
              }
            });
  }

  private void visitAll(String aggregate, List<VolumeInfo> its) {
    if (busyAggregates.add(aggregate)) {
      visits.readLock().lock();
      try {
        its.forEach(this::visit);
      } finally {
        visits.readLock().unlock();
        busyAggregates.remove(aggregate);
      }
    }
  }

  private void visit(VolumeInfo volume) {
    long volumeId = volume.root().volumeId();
    Failure last = failures.get(volumeId);
    if (stopped || (last != null && scheduler.nanoTime() - last.atNanos() < RETRY.toNanos())) {
      return;
    }
    try {
      rotation.run(volume);
      failures.remove(volumeId);
    } catch (RuntimeException cause) {
      var failure = new Failure(rotation.schedules().thisHour(), scheduler.nanoTime());
      failures.put(volumeId, failure);
      boolean news = last == null || !last.hour().equals(failure.hour());
      if (news && !stopped && volumes.find(volumeId).isPresent()) {
        report(volume, cause);
      }
    }
  }

  private void report(VolumeInfo volume, RuntimeException cause) {
    if (!(cause instanceof StorageException)) {
      LOG.error("The schedule of {} failed", volume.name(), cause);
    }
    events.report(
        Events.Severity.WARNING,
        "snapshot.schedule.failed",
        "The snapshot schedule of volume %s failed (%s); it is tried again every %d minutes."
            .formatted(volume.name(), cause.getMessage(), RETRY.toMinutes()));
  }
}
