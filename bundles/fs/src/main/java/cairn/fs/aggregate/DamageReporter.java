package cairn.fs.aggregate;

import cairn.api.fs.Handle;
import cairn.api.node.Events.Severity;
import cairn.api.node.Scheduler;
import cairn.fs.cp.WritePath;
import cairn.fs.format.DamagedException;
import cairn.fs.layer.Layers;
import cairn.fs.layer.StoredVolume;
import cairn.fs.operation.Paths;
import cairn.fs.tree.Owners;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Tells the administrator, by path, which files have damage beyond repair. A request knows its
 * file. A scrub or a rebuild knows only pvbns, so the volume is searched. Any thread may call it.
 */
final class DamageReporter {
  private static final int MAX_BLOCKS = 65536;

  /** Time for a request to name the file, or for more damage to join one search. */
  private static final Duration GATHERING = Duration.ofSeconds(1);

  private final WritePath path;
  private final RequestRunner runner;
  private final LongFunction<@Nullable MountedVolume> volumes;
  private final Health health;
  private final Scheduler scheduler;

  // Guarded by this.
  private final Set<Long> unexplained = new LinkedHashSet<>();
  private final Set<Long> explained = new HashSet<>();
  private boolean searching;

  DamageReporter(
      WritePath path,
      RequestRunner runner,
      LongFunction<@Nullable MountedVolume> volumes,
      Health health,
      Scheduler scheduler) {
    this.path = path;
    this.runner = runner;
    this.volumes = volumes;
    this.health = health;
    this.scheduler = scheduler;
  }

  /** A request on this file has met damage. */
  void inFile(MountedVolume volume, Handle file, DamagedException damage) {
    synchronized (this) {
      unexplained.remove(damage.pvbn());
      remember(damage.pvbn());
    }
    report(volume, Math.max(0, file.snapshotId()), file.inode());
  }

  /** RAID has found a live block that it cannot repair. */
  synchronized void atPvbn(long pvbn) {
    if (unexplained.size() < MAX_BLOCKS && !explained.contains(pvbn)) {
      unexplained.add(pvbn);
    }
    searchLater();
  }

  private synchronized void remember(long pvbn) {
    if (explained.size() >= MAX_BLOCKS) {
      explained.clear();
    }
    explained.add(pvbn);
  }

  private synchronized void searchLater() {
    if (!searching && !unexplained.isEmpty()) {
      searching = true;
      scheduler.schedule(GATHERING, this::search);
    }
  }

  private void search() {
    List<Long> pvbns;
    synchronized (this) {
      pvbns = List.copyOf(unexplained);
      pvbns.forEach(this::remember);
      unexplained.clear();
    }
    var scans = new TreeMap<Long, DamageScan>();
    for (int index = 0; index < pvbns.size() && health.isServing(); index++) {
      classify(pvbns.get(index), scans);
    }
    step(scans);
  }

  private void classify(long pvbn, Map<Long, DamageScan> scansByVolume) {
    try (Layers layers = path.layers().hold()) {
      Owners.Found found =
          new Owners(layers.committed().root().maps(), path.blocks().fromDisk()).find(pvbn);
      StoredVolume volume =
          found == null ? null : layers.committed().volumes().get(found.owner().slot());
      if (found != null && volume != null && found.owner().isContainer()) {
        scansByVolume
            .computeIfAbsent(volume.label().id(), _ -> new DamageScan())
            .add(found.owner());
      } else {
        health.report(
            Severity.ERROR,
            "fs.metadata.damaged",
            "block "
                + pvbn
                + ", which is in no file, is damaged; 'cairn check' says what it holds");
      }
    }
  }

  private void step(TreeMap<Long, DamageScan> scans) {
    if (scans.isEmpty() || !health.isServing()) {
      synchronized (this) {
        searching = false;
        if (health.isServing()) {
          searchLater();
        }
      }
      return;
    }
    MountedVolume volume = volumes.apply(scans.firstKey());
    List<CompletableFuture<?>> reports = new ArrayList<>();
    if (volume == null || !stepIn(volume, scans.firstEntry().getValue(), reports)) {
      scans.pollFirstEntry();
    }
    CompletableFuture.allOf(reports.toArray(CompletableFuture<?>[]::new))
        .thenRunAsync(() -> step(scans), scheduler);
  }

  private boolean stepIn(
      MountedVolume volume, DamageScan scan, List<CompletableFuture<?>> reports) {
    try (Layers layers = path.layers().hold()) {
      StoredVolume stored = layers.committed().volumes().get(volume.slot());
      return stored != null
          && scan.step(
              stored, path.blocks().fromDisk(), inode -> reports.add(report(volume, 0, inode)));
    }
  }

  private CompletableFuture<?> report(MountedVolume volume, long snapshotId, long inode) {
    StoredVolume stored = path.layers().peek().committed().volumes().get(volume.slot());
    String unnamed =
        "inode " + inode + " of volume " + (stored == null ? volume.id() : stored.label().name());
    return runner
        .run(Job.reading(volume, context -> Paths.of(context.at(snapshotId), inode)), _ -> {})
        .exceptionally(_ -> List.of())
        .thenAccept(
            paths ->
                health.report(
                    Severity.ERROR,
                    "fs.file.damaged",
                    (paths.isEmpty() ? unnamed : paths.getFirst())
                        + (snapshotId == 0 ? "" : ", as a snapshot has it,")
                        + " is damaged beyond repair; restore it from a copy"));
  }
}
