package cairn.fs.aggregate;

import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.node.Events.Severity;
import cairn.api.node.Scheduler;
import cairn.api.nvlog.Log;
import cairn.api.nvlog.LogLostException;
import cairn.api.nvlog.LogService;
import cairn.api.raid.RaidArray;
import cairn.api.storage.AggregateInfo;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.fs.cache.Fetch;
import cairn.fs.cache.ParallelRead;
import cairn.fs.cp.WritePath;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.FsInfo;
import cairn.fs.format.ReservedInodes;
import cairn.fs.format.RootRecord;
import cairn.fs.format.VolumeLabel;
import cairn.fs.layer.Layers;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.operation.Context;
import cairn.fs.operation.Operations;
import cairn.fs.operation.Role;
import cairn.fs.policy.Outcomes;
import cairn.fs.survey.Survey;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One aggregate, from its mount to its halt. Any thread may call it. */
public final class Aggregate {
  private final Assembly assembly;
  private final WritePath path;
  private final Health health;
  private final HostSpace host;
  private final RequestRunner runner;
  private final VolumeCatalog catalog;
  private final SnapshotCatalog snapshots;
  private final AggregateSnapshotCatalog ownSnapshots;
  private final MirrorCatalog mirrors;
  private final Staging staging;
  private final Scheduler scheduler;
  private final ReadAhead readAhead;
  private final DamageReporter damage;
  private final boolean readOnly;
  private @Nullable Log log;

  private Aggregate(Assembly assembly, Shared shared) {
    Environment environment = shared.environment();
    this.assembly = assembly;
    path = assembly.path;
    health = assembly.health;
    readOnly = path.layers().peek().committed().root().isReadOnly();
    host = new HostSpace(path.budget(), environment.scheduler(), health);
    var admission = new Admission(path, assembly.consistencyPoints, host, health, shared);
    Layers replayed = path.layers().peek();
    List<Long> done = replayed.open().lastRequests(replayed.committed().root());
    var clock = new MountClock(assembly.epoch, environment, this::availableBlocks, done);
    runner =
        new RequestRunner(
            path, admission, clock, shared.listeners(), health, environment.scheduler());
    catalog = new VolumeCatalog(path, assembly.consistencyPoints, admission, health, environment);
    snapshots = new SnapshotCatalog(catalog, path, clock, environment.random());
    ownSnapshots = new AggregateSnapshotCatalog(catalog, path.layers(), snapshots, this::sync);
    mirrors = new MirrorCatalog(catalog, snapshots, clock, environment.random());
    staging = new Staging(path, catalog, admission);
    scheduler = environment.scheduler();
    readAhead = new ReadAhead(runner, environment.tuning().cacheBytes());
    damage = new DamageReporter(path, runner, catalog::find, health, environment.scheduler());
  }

  /**
   * Refuses disks that are out of date, before they are opened: opening records that the others are
   * missing, and could make these outrank them.
   */
  public static void checkCurrent(UUID id, byte[] root, LogService logs) throws IOException {
    Replay.checkCurrent(id, RootRecord.decode(root), logs);
  }

  /**
   * Replays the log and starts to serve. If that fails the caller closes the array.
   *
   * @param discardLog whether to start from the last consistency point if the log is lost
   */
  public static Aggregate mount(RaidArray array, LogService logs, Shared shared, boolean discardLog)
      throws IOException {
    var assembly = new Assembly(array, shared, 0);
    try {
      Replay.run(assembly.path, logs);
    } catch (LogLostException lost) {
      if (!discardLog) {
        throw lost;
      }
      // Disks that return with the discarded epoch must not take the new log for theirs.
      assembly = new Assembly(array, shared, logs.lastEpoch(array.id()));
      assembly.health.report(
          Severity.WARNING,
          "fs.log.discarded",
          "it starts from its last consistency point, without the changes that its log held");
    }
    var aggregate = new Aggregate(assembly, shared);
    shared.mounted().incrementAndGet();
    assembly.health.failure().thenRun(shared.mounted()::decrementAndGet);
    try {
      if (!aggregate.readOnly) {
        aggregate.beginEpoch(logs);
      }
      return aggregate;
    } catch (IOException | RuntimeException cause) {
      aggregate.release(cause);
      throw cause;
    }
  }

  /**
   * The first consistency point commits what was replayed, and says that no log is needed. Only
   * then may the old log be replaced. The second says that the new one is.
   */
  private void beginEpoch(LogService logs) throws IOException {
    array().attach(new OwnerLookup(path, damage::atPvbn));
    if (!path.provisioning().confirm()) {
      host.reportFull();
    }
    catalog.await(host.provide(0));
    sync();
    try {
      log = logs.start(array().id(), assembly.epoch);
    } catch (IOException cause) {
      assembly.reportNoLog(cause);
      return;
    }
    path.log().use(log);
    sync();
  }

  public RaidArray array() {
    return path.blocks().array();
  }

  public VolumeCatalog catalog() {
    return catalog;
  }

  public SnapshotCatalog snapshots() {
    return snapshots;
  }

  public AggregateSnapshotCatalog ownSnapshots() {
    return ownSnapshots;
  }

  public MirrorCatalog mirrors() {
    return mirrors;
  }

  public Staging staging() {
    return staging;
  }

  /** Reads blocks that the caller keeps live, in parallel, and waits for them. */
  public void load(List<Fetch> wanted) {
    Set<Long> lost = catalog.await(ParallelRead.start(path.blocks(), wanted, scheduler));
    lost.forEach(damage::atPvbn);
    if (!lost.isEmpty()) {
      throw new DamagedException(Collections.min(lost));
    }
  }

  public Outcomes outcomes() {
    return path.advice().outcomes();
  }

  /** For long looks at a volume's consistency points. */
  public Survey survey(long volumeId) {
    return new Survey(
        path.layers(), path.blocks().fromDisk(), catalog.require(volumeId).slot(), volumeId);
  }

  /** Runs an operation as the filer itself, and waits for it. */
  public <R> R run(long volumeId, Operations.Kind kind, Function<Context, R> operation) {
    if (readOnly && kind != Operations.Kind.READS) {
      throw new StorageException("aggregate " + health.name() + " is read-only in this release");
    }
    var job = new Job<>(catalog.require(volumeId), Caller.SYSTEM, kind, operation, null);
    return catalog.await(runner.run(job, _ -> {}));
  }

  public boolean isServing() {
    return health.isServing();
  }

  public <R> CompletableFuture<R> submit(
      MountedVolume volume, Caller caller, FileRequest<R> request) {
    Operations.Kind kind = Operations.kind(Role.of(caller), request);
    if (readOnly && kind != Operations.Kind.READS) {
      return CompletableFuture.failedFuture(new FileException(FileError.READ_ONLY));
    }
    Job.Observer<R> observer =
        request instanceof FileRequest.Read read
            ? (reply, cold) -> observe(volume, read, (Reply.Data) reply, cold)
            : null;
    return runner.run(
        new Job<>(volume, caller, kind, context -> Operations.run(context, request), observer),
        lost -> damage.inFile(volume, request.handle(), lost));
  }

  /** Takes a consistency point. */
  public void sync() {
    if (!readOnly) {
      catalog.await(assembly.consistencyPoints.request());
    }
  }

  /** Describes it, under the name that the node has for it. */
  public AggregateInfo info(String name) {
    long total = path.budget().totalBlocks();
    long available = Math.min(total, availableBlocks());
    return new AggregateInfo(
        name,
        array().status(),
        health.problem(),
        total * Blocks.BYTES,
        (total - available) * Blocks.BYTES,
        available * Blocks.BYTES,
        path.layers().peek().committed().root().maps().snapshotBlocks() * Blocks.BYTES);
  }

  public List<VolumeInfo> volumes() {
    List<VolumeInfo> volumes = new ArrayList<>();
    Layers layers = path.layers().peek();
    long room = availableBlocks();
    for (MountedVolume volume : catalog.all()) {
      StoredVolume stored = layers.committed().volumes().get(volume.slot());
      if (stored != null && !volume.isDestroyed()) {
        volumes.add(describe(volume.slot(), stored, layers, room));
      }
    }
    return volumes;
  }

  /** Halts cleanly if it can, and closes the log and the array. */
  public void close() throws IOException {
    boolean serving = health.isServing();
    health.beginClosing();
    try {
      if (serving && !readOnly) {
        path.log().stop();
        catalog.await(assembly.consistencyPoints.requestLast());
      }
    } catch (StorageException failure) {
      throw new IOException(failure.getMessage(), failure);
    } finally {
      try (RaidArray _ = array()) {
        release(new IOException("it has been halted"));
      }
    }
  }

  private void release(Throwable cause) throws IOException {
    health.failure().complete(cause);
    if (log != null) {
      log.close();
    }
  }

  private @Nullable CompletableFuture<?> observe(
      MountedVolume volume, FileRequest.Read read, Reply.Data reply, boolean cold) {
    long size = reply.attributes().sizeBytes();
    path.advice().reads().note(read.handle(), size, read.offsetBytes(), reply.lengthBytes());
    return readAhead.observe(
        volume, read.handle(), read.offsetBytes(), reply.lengthBytes(), size, cold);
  }

  private VolumeInfo describe(int slot, StoredVolume stored, Layers layers, long room) {
    VolumeLabel label = stored.label();
    FsInfo info = stored.record().info();
    StoredVolume parent = stored.parent();
    long used = stored.heldBlocks() + layers.pending(slot, VolumeChanges::dirtyBlocks);
    return new VolumeInfo(
        label.name(),
        array().name(),
        new Handle(label.id(), 0, ReservedInodes.ROOT, ReservedInodes.ROOT_GENERATION),
        label.online(),
        label.sizeBlocks() * Blocks.BYTES,
        Math.min(used, Math.max(label.sizeBlocks(), stored.heldBlocks())) * Blocks.BYTES,
        Math.clamp(label.sizeBlocks() - used - stored.owedBlocks(false), 0, room) * Blocks.BYTES,
        info.files() + layers.pending(slot, VolumeChanges::fileChange),
        stored.snapshotBlocks() * Blocks.BYTES,
        info.savedBlocks() * Blocks.BYTES,
        parent == null ? null : parent.label().name(),
        stored.owedBlocks(false) * Blocks.BYTES,
        stored.record().receipt().mirror());
  }

  private long availableBlocks() {
    return Math.max(0, path.budget().availableBlocks() - path.layers().peek().dirtyBlocks());
  }

  /** The root of an aggregate that has just been made. */
  public static byte[] emptyRoot() {
    return RootRecord.EMPTY.encode();
  }
}
