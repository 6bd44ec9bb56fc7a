package cairn.fs.service;

import cairn.api.node.Events.Severity;
import cairn.api.nvlog.LogLostException;
import cairn.api.nvlog.LogService;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidService;
import cairn.api.storage.StorageException;
import cairn.fs.aggregate.Aggregate;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Listeners;
import cairn.fs.aggregate.OutOfDateException;
import cairn.fs.aggregate.Shared;
import cairn.fs.policy.Policies;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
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
   * @param label the name on its disks; null if none is attached
   * @param name what an administrator calls it, which no other has
   * @param aggregate null if it is not mounted
   * @param problem why not
   */
  record Mount(
      UUID id,
      @Nullable String label,
      String name,
      @Nullable Aggregate aggregate,
      @Nullable Exception problem) {
    static Mount of(UUID id, String label) {
      return new Mount(id, label, label, null, null);
    }

    Mount with(@Nullable Aggregate mounted, @Nullable Exception cause) {
      return new Mount(id, label, name, mounted, cause);
    }

    boolean isServing() {
      return aggregate != null && aggregate.isServing();
    }

    /** Why it is not mounted, and what to do. */
    String advice() {
      if (label == null) {
        return ("its log is here but none of its disks; attach them and run 'aggr online', or"
                + " forget it with 'aggr destroy %s'")
            .formatted(name);
      }
      if (problem instanceof OutOfDateException) {
        return ("%s; attach the disks that it last had and run 'aggr online %s', or give up all"
                + " changes since with 'aggr online %s --discard-log'")
            .formatted(problem.getMessage(), name, name);
      }
      if (problem instanceof LogLostException) {
        return ("%s; put the log back and run 'aggr online %s', or give up the last seconds of"
                + " changes with 'aggr online %s --discard-log'")
            .formatted(problem.getMessage(), name, name);
      }
      return problem == null
          ? "it is not started; run 'aggr online " + name + "'"
          : Objects.requireNonNullElse(problem.getMessage(), problem.toString());
    }
  }

  private final RaidService raid;
  private final LogService logs;
  private final Shared shared;
  private final NodeCopies nodeCopies;
  private final Names names = new Names();
  private volatile boolean closed;
  private volatile List<Mount> mounts = List.of();

  Mounts(
      RaidService raid,
      LogService logs,
      Environment environment,
      Policies policies,
      Listeners listeners,
      @Nullable Path home) {
    nodeCopies = new NodeCopies(this, home == null ? null : home.resolve("node-id"));
    this.raid = raid;
    this.logs = logs;
    shared = new Shared(environment, policies, listeners);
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

  NodeCopies nodeCopies() {
    return nodeCopies;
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
        .orElseThrow(() -> Names.missing("aggregate", name, mounts.stream().map(Mount::name), ""));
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
      if (mount.label() == null) {
        report("fs.aggregate.absent", mount);
      } else {
        mount(mount, null, false);
      }
    }
  }

  /** Lists aggregates whose disks have been attached since the last look, or have only a log. */
  synchronized void discover() throws IOException {
    for (RaidService.Found found : raid.find()) {
      if (mounts.stream()
          .noneMatch(mount -> mount.id().equals(found.id()) && mount.label() != null)) {
        put(Mount.of(found.id(), found.name()));
      }
    }
    for (UUID id : logs.aggregates()) {
      if (mounts.stream().noneMatch(mount -> mount.id().equals(id))) {
        put(new Mount(id, null, "", null, null));
      }
    }
  }

  /** Mounts one that is not mounted, on an array that is open already or will be opened. */
  Mount mount(Mount mount, @Nullable RaidArray open, boolean discardLog) {
    RaidArray array = open;
    try {
      if (array == null && !discardLog) {
        Aggregate.checkCurrent(mount.id(), raid.root(mount.id()), logs);
      }
      array = array == null ? raid.open(mount.id(), false) : array;
      Aggregate aggregate = Aggregate.mount(array, logs, shared, discardLog);
      Mount mounted = put(mount.with(aggregate, null));
      nodeCopies.meet(aggregate);
      if (closed) {
        unmount(mounted);
      }
      return mounted;
    } catch (IOException | RuntimeException cause) {
      LOG.warn("Aggregate {} cannot be mounted", mount.name(), cause);
      closeQuietly(mount, array);
      Mount failed = put(mount.with(null, cause));
      report(cause instanceof LogLostException ? "fs.log.lost" : "fs.aggregate.failed", failed);
      return failed;
    }
  }

  /** Halts one, cleanly if it can. It stays listed. */
  void unmount(Mount mount) {
    Aggregate aggregate = mount.aggregate();
    if (aggregate != null) {
      put(mount.with(null, null));
      closeQuietly(mount, aggregate::close);
    }
  }

  synchronized void forget(Mount gone) {
    publish(mounts.stream().filter(mount -> !mount.id().equals(gone.id())).toList());
  }

  void close() {
    closed = true;
    mounts.forEach(this::unmount);
  }

  private synchronized Mount put(Mount mount) {
    List<Mount> changed = new ArrayList<>(mounts);
    changed.removeIf(other -> other.id().equals(mount.id()));
    changed.add(mount);
    publish(changed);
    return withName(mount, changed);
  }

  private void publish(List<Mount> all) {
    mounts =
        all.stream()
            .map(mount -> withName(mount, all))
            .sorted(Comparator.comparing(Mount::name))
            .toList();
  }

  private static Mount withName(Mount mount, List<Mount> all) {
    String label = Objects.requireNonNullElse(mount.label(), "absent");
    boolean unique = all.stream().filter(other -> label.equals(other.label())).count() == 1;
    String name =
        unique && mount.label() != null
            ? label
            : Names.qualified(label, mount.id().getLeastSignificantBits());
    return new Mount(mount.id(), mount.label(), name, mount.aggregate(), mount.problem());
  }

  private void report(String code, Mount mount) {
    String message = "Aggregate " + mount.name() + " does not serve: " + mount.advice() + ".";
    shared.environment().events().report(Severity.ERROR, code, message);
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
