package cairn.fs.service;

import cairn.api.node.Events.Severity;
import cairn.api.nvlog.LogLostException;
import cairn.api.nvlog.LogService;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidService;
import cairn.api.storage.StorageException;
import cairn.fs.aggregate.Aggregate;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Shared;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Every aggregate that this node's disks belong to, serving or not. Looking never waits. */
public class Mounts {
  private static final Logger LOG = LoggerFactory.getLogger(Mounts.class);

  /**
   * One aggregate.
   *
   * @param aggregate null if it could not be mounted
   * @param problem why not
   */
  record Mount(UUID id, String name, @Nullable Aggregate aggregate, @Nullable String problem) {
    boolean isServing() {
      return aggregate != null && aggregate.isServing();
    }
  }

  private final RaidService raid;
  private final LogService logs;
  private final Shared shared;
  private final Names names = new Names();
  private volatile List<Mount> mounts = List.of();

  Mounts(RaidService raid, LogService logs, Environment environment) {
    this.raid = raid;
    this.logs = logs;
    shared = new Shared(environment);
  }

  RaidService raid() {
    return raid;
  }

  LogService logs() {
    return logs;
  }

  Shared shared() {
    return shared;
  }

  Names names() {
    return names;
  }

  /** By name. */
  List<Mount> all() {
    return mounts;
  }

  /** Those that were mounted, whether or not they have failed since. */
  List<Aggregate> aggregates() {
    List<Aggregate> aggregates = new ArrayList<>();
    for (Mount mount : mounts) {
      if (mount.aggregate() != null) {
        aggregates.add(mount.aggregate());
      }
    }
    return aggregates;
  }

  /** The aggregate that has a volume. */
  @Nullable Aggregate holding(long volumeId) {
    for (Mount mount : mounts) {
      Aggregate aggregate = mount.aggregate();
      if (aggregate != null && aggregate.catalog().find(volumeId) != null) {
        return aggregate;
      }
    }
    return null;
  }

  Aggregate requireHolding(long volumeId) {
    Aggregate aggregate = holding(volumeId);
    if (aggregate == null) {
      throw new StorageException("the volume does not exist, or its aggregate does not serve");
    }
    return aggregate;
  }

  boolean allServing() {
    return mounts.stream().allMatch(Mount::isServing);
  }

  Mount named(String name) {
    return mounts.stream()
        .filter(mount -> mount.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new StorageException("there is no aggregate named " + name));
  }

  Aggregate serving(String name) {
    Mount mount = named(name);
    Aggregate aggregate = mount.aggregate();
    if (aggregate == null || !aggregate.isServing()) {
      throw new StorageException("aggregate " + name + " does not serve; 'aggr status' says why");
    }
    return aggregate;
  }

  /** Mounts all that can be. The others are listed with their problems. */
  void start() throws IOException {
    discover();
    for (Mount mount : mounts) {
      mount(mount, null, false);
    }
  }

  /** Lists aggregates whose disks have been attached since the last look. */
  synchronized void discover() throws IOException {
    for (RaidService.Found found : raid.find()) {
      if (mounts.stream().noneMatch(mount -> mount.id().equals(found.id()))) {
        put(new Mount(found.id(), found.name(), null, "run 'aggr online " + found.name() + "'"));
      }
    }
  }

  /** Mounts one that is not mounted, on an array that is open already or will be opened. */
  Mount mount(Mount mount, @Nullable RaidArray open, boolean discardLog) {
    RaidArray array = open;
    try {
      array = array == null ? raid.open(mount.id(), false) : array;
      Aggregate aggregate = Aggregate.mount(array, logs, shared, discardLog);
      return put(new Mount(mount.id(), mount.name(), aggregate, null));
    } catch (IOException | RuntimeException cause) {
      LOG.warn("Aggregate {} cannot be mounted", mount.name(), cause);
      closeQuietly(mount, array);
      String problem = problem(mount.name(), cause);
      String code = cause instanceof LogLostException ? "fs.log.lost" : "fs.aggregate.failed";
      String message = "Aggregate " + mount.name() + " does not serve: " + problem + ".";
      shared.environment().events().report(Severity.ERROR, code, message);
      return put(new Mount(mount.id(), mount.name(), null, problem));
    }
  }

  /** Halts one, cleanly if it can. It stays listed. */
  void unmount(Mount mount) {
    Aggregate aggregate = mount.aggregate();
    if (aggregate != null) {
      put(new Mount(mount.id(), mount.name(), null, "it has been halted"));
      closeQuietly(mount, aggregate::close);
    }
  }

  synchronized void forget(Mount gone) {
    mounts = mounts.stream().filter(mount -> !mount.id().equals(gone.id())).toList();
  }

  void close() {
    mounts.forEach(this::unmount);
  }

  private synchronized Mount put(Mount mount) {
    List<Mount> changed = new ArrayList<>(mounts);
    changed.removeIf(other -> other.id().equals(mount.id()));
    changed.add(mount);
    changed.sort(Comparator.comparing(Mount::name).thenComparing(Mount::id));
    mounts = List.copyOf(changed);
    return mount;
  }

  private static String problem(String name, Exception cause) {
    if (cause instanceof LogLostException) {
      return ("%s; put the log back and run 'aggr online %s', or give up the last seconds of"
              + " changes with 'aggr online %s --discard-log'")
          .formatted(cause.getMessage(), name, name);
    }
    return cause.getMessage() == null ? cause.toString() : cause.getMessage();
  }

  private static void closeQuietly(Mount mount, @Nullable AutoCloseable open) {
    try {
      if (open != null) {
        open.close();
      }
    } catch (Exception cause) {
      LOG.warn("Aggregate {} did not halt cleanly", mount.name(), cause);
    }
  }
}
