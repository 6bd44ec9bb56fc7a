package cairn.fs.service;

import cairn.api.fs.FileService;
import cairn.api.layout.FileLayouts;
import cairn.api.mirror.QtreeFence;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.mirror.VolumeReceiver;
import cairn.api.mirror.VolumeSender;
import cairn.api.nvlog.LogService;
import cairn.api.raid.RaidService;
import cairn.api.sharing.BlockSharing;
import cairn.api.snapshot.AggregateSnapshotStore;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.Aggregates;
import cairn.api.storage.Luns;
import cairn.api.storage.NodeSettings;
import cairn.api.storage.Qtrees;
import cairn.api.storage.Quotas;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Listeners;
import cairn.fs.policy.Policies;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The bundle's services, put together without a framework, as a simulation needs them. */
public final class Storage implements AutoCloseable {
  private final Mounts mounts;

  public Storage(RaidService raid, LogService logs, Environment environment) {
    this(raid, logs, environment, null);
  }

  /** With a folder that stands for the node's home. */
  public Storage(RaidService raid, LogService logs, Environment environment, @Nullable Path home) {
    mounts =
        new Mounts(
            raid,
            logs,
            environment,
            new Policies(environment.scheduler(), environment.events()),
            new Listeners(),
            home);
  }

  /** Mounts every aggregate that can be mounted. */
  public void start() throws IOException {
    mounts.start();
  }

  public FileService files() {
    return new FileRouter(mounts);
  }

  public Aggregates aggregates() {
    return new AggregateAdmin(mounts);
  }

  public Volumes volumes() {
    return new VolumeAdmin(mounts);
  }

  public VolumeSettings settings() {
    return new SettingsStore(mounts);
  }

  public SnapshotStore snapshots() {
    return new VolumeSnapshots(mounts);
  }

  public AggregateSnapshotStore aggregateSnapshots() {
    return new AggregateSnapshots(mounts);
  }

  public BlockSharing sharing() {
    return new Sharing(mounts);
  }

  public Qtrees qtrees() {
    return new QtreeAdmin(mounts);
  }

  /** Where write-allocation policies are added, before the start or at any time after. */
  public Policies policies() {
    return mounts.shared().policies();
  }

  public FileLayouts layouts() {
    return new Layouts(mounts);
  }

  public VolumeSender sender() {
    return new Sender(mounts);
  }

  public VolumeReceiver receiver() {
    return new Receiver(mounts);
  }

  public NodeSettings nodeSettings() {
    return new NodeSettingsStore(mounts);
  }

  /** Where the services for locks and watches are set. */
  public Listeners listeners() {
    return mounts.shared().listeners();
  }

  public Luns luns() {
    return new LunIndex(mounts);
  }

  public QtreeFence qtreeFence() {
    return new QtreeFences(mounts);
  }

  public SnapshotDiff diff() {
    return new SnapshotDiffs(mounts);
  }

  public Quotas quotas() {
    return new QuotaAdmin(mounts);
  }

  /** Halts every aggregate. */
  @Override
  public void close() {
    mounts.close();
  }
}
