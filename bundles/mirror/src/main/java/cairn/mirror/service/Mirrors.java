package cairn.mirror.service;

import cairn.api.fs.FileService;
import cairn.api.mirror.QtreeFence;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.mirror.VolumeReceiver;
import cairn.api.mirror.VolumeSender;
import cairn.api.node.Counters;
import cairn.api.node.Events;
import cairn.api.node.Node;
import cairn.api.node.Ready;
import cairn.api.node.Scheduler;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.NodeSettings;
import cairn.api.storage.Qtrees;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import cairn.mirror.archive.Storer;
import cairn.mirror.destination.Destination;
import cairn.mirror.engine.Host;
import cairn.mirror.peer.Dialer;
import cairn.mirror.peer.Keyring;
import cairn.mirror.peer.Listener;
import cairn.mirror.qtree.QtreeDestination;
import cairn.mirror.qtree.QtreeSource;
import cairn.mirror.source.Pace;
import cairn.mirror.source.Source;
import cairn.mirror.state.Slot;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts the bundle together, and keeps time for it. */
@Component(
    immediate = true,
    service = {Mirrors.class, Ready.class, Counters.class})
public final class Mirrors implements Ready, Counters {
  private static final Logger LOG = LoggerFactory.getLogger(Mirrors.class);
  private static final int MAX_TRANSFERS = 8;
  private static final int TICKS_BETWEEN_LAG_CHECKS = 5;
  private static final Duration STOP_PATIENCE = Duration.ofSeconds(30);

  /** Its threads are bounded by the limits on transfers and on connections. */
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          Thread.ofPlatform().daemon().name("cairn-mirror-", 0).factory());

  private final Semaphore transfers = new Semaphore(MAX_TRANSFERS);
  private final Map<String, Job> jobs = new ConcurrentHashMap<>();
  private final Set<Activity> others = ConcurrentHashMap.newKeySet();
  private final CountDownLatch stopping = new CountDownLatch(1);
  private final Host host;
  private final Keyring keyring;
  private final Source source;
  private final Source sourceOfFiles;
  private final Destination destination;
  private final Dialer dialer;
  private final Listener listener;

  @Activate
  public Mirrors(
      @Reference Node node,
      @Reference NodeSettings nodeSettings,
      @Reference Volumes volumes,
      @Reference VolumeSettings settings,
      @Reference SnapshotStore snapshots,
      @Reference Qtrees qtrees,
      @Reference FileService files,
      @Reference VolumeSender sender,
      @Reference VolumeReceiver receiver,
      @Reference QtreeFence fence,
      @Reference SnapshotDiff diff,
      @Reference Events events,
      @Reference Scheduler clock)
      throws IOException {
    host = new Host(volumes, settings, snapshots, qtrees, files, events, clock, threads::execute);
    keyring = new Keyring(nodeSettings, clock::now);
    source = new Source(host, sender, new QtreeSource(host, diff), Pace.STANDARD);
    sourceOfFiles = new Source(host, sender, new QtreeSource(host, diff), Pace.NEVER);
    destination = new Destination(host, receiver, fence, new QtreeDestination(host, diff));
    dialer = new Dialer(keyring, source.link(""));
    try {
      new Storer(host, sourceOfFiles, "").tidy();
    } catch (StorageException unwritable) {
      LOG.warn("The holds of an unfinished store stay; see 'snapmirror destinations'", unwritable);
    }
    var address = new InetSocketAddress(node.listenAddress(), node.port(Listener.STANDARD_PORT));
    try {
      listener = new Listener(host, keyring, source, address);
    } catch (IOException taken) {
      node.refuseBoot(
          "Mirrors cannot listen on port %d: %s; free it, or choose another --port-offset"
              .formatted(address.getPort(), taken.getMessage()));
      throw taken;
    }
    threads.execute(this::keepTime);
  }

  public Host host() {
    return host;
  }

  public Keyring keyring() {
    return keyring;
  }

  public Source source() {
    return source;
  }

  public Storer storer() {
    return new Storer(host, sourceOfFiles, keyring.key());
  }

  public Destination destination() {
    return destination;
  }

  public Dialer dialer() {
    return dialer;
  }

  public Job job(Slot slot) {
    Job job = jobs.computeIfAbsent(slot.id(), _ -> new Job(slot, destination, dialer, transfers));
    if (stopping.getCount() == 0) {
      job.close();
    }
    return job;
  }

  /** Every relationship whose destination is on this filer, by the name of its volume. */
  public List<Slot> slots() {
    return host.volumes().list().stream()
        .flatMap(volume -> Slot.in(host, volume.root().volumeId()).stream())
        .toList();
  }

  /** Work that an administrator started, which is stopped with the bundle. Few run at once. */
  public Set<Activity> others() {
    return others;
  }

  @Override
  public String module() {
    return "mirror";
  }

  @Override
  public String howToConnect() {
    return "";
  }

  @Override
  public Map<String, Long> totals() {
    return Map.of(NET_IN_BYTES, dialer.receivedBytes(), NET_OUT_BYTES, listener.sentBytes());
  }

  /** No thread is interrupted, since that would close the disks' channels. */
  @Deactivate
  public void stop() throws InterruptedException {
    stopping.countDown();
    listener.close();
    jobs.values().forEach(Job::close);
    others.forEach(Activity::stop);
    threads.shutdown();
    if (!threads.awaitTermination(STOP_PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
      LOG.warn("A transfer is still waiting for its disks; it resumes after the next start");
    }
  }

  private void keepTime() {
    LagWatch lagWatch = new LagWatch(host);
    try {
      for (long ticks = 1; !stopping.await(1, TimeUnit.SECONDS); ticks++) {
        try {
          tick();
          if (ticks % TICKS_BETWEEN_LAG_CHECKS == 0) {
            lagWatch.look();
          }
        } catch (StorageException gone) {
          LOG.debug("A volume went away while its mirrors were looked at", gone);
        } catch (RuntimeException e) {
          LOG.error("The mirrors could not be looked at", e);
        }
      }
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    }
  }

  private void tick() {
    listener.sweep();
    for (Job job : jobs.values()) {
      if (job.slot().find().isEmpty() && job.activity().isEmpty()) {
        jobs.remove(job.slot().id(), job);
        job.close();
      }
    }
    for (Slot slot : slots()) {
      if (slot.volume().online()) {
        job(slot).poll();
      }
    }
  }
}
