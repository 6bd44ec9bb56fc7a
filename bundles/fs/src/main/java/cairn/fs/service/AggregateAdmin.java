package cairn.fs.service;

import cairn.api.nvlog.LogLostException;
import cairn.api.raid.ArrayStatus;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.api.raid.ScrubResult;
import cairn.api.storage.AggregateInfo;
import cairn.api.storage.Aggregates;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.fs.aggregate.Aggregate;
import cairn.fs.format.RootRecord;
import cairn.fs.service.Mounts.Mount;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.random.RandomGenerator;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** What an administrator does with aggregates. */
@Component(immediate = true)
public final class AggregateAdmin implements Aggregates {
  private final Mounts mounts;

  @Activate
  public AggregateAdmin(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public List<AggregateInfo> list() {
    return mounts.all().stream().map(AggregateAdmin::describe).toList();
  }

  @Override
  public void create(String name, RaidLevel level, List<String> disks, boolean force) {
    Names.check(name);
    requireRoomForGroups(0, disks);
    try (var _ = mounts.names().aggregate(name)) {
      mounts.discover();
      if (mounts.all().stream().anyMatch(mount -> name.equals(mount.label()))) {
        throw new StorageException("there is already an aggregate named " + name);
      }
      RandomGenerator random = mounts.shared().environment().random();
      var id = new UUID(random.nextLong(), random.nextLong());
      RaidArray array = mounts.raid().create(id, name, level, disks, force, Aggregate.emptyRoot());
      requireServing(mounts.mount(Mount.of(id, name), array, false));
    } catch (IOException cause) {
      throw refusal(cause);
    }
  }

  @Override
  public void add(String name, List<String> disks, boolean force) {
    try (var _ = mounts.names().aggregate(name)) {
      RaidArray array = mounts.serving(name).array();
      requireRoomForGroups(array.geometry().size(), disks);
      array.add(disks, force);
    } catch (IOException cause) {
      throw refusal(cause);
    }
  }

  @Override
  public void destroy(String name) {
    try (var _ = mounts.names().aggregate(name)) {
      mounts.discover();
      Mount mount = mounts.named(name);
      if (mount.label() != null) {
        // One that could serve is held to the rules of one that does.
        mount = start(mount, false);
      }
      if (mount.problem() instanceof LogLostException) {
        requireServing(mount);
      }
      Aggregate aggregate = mount.aggregate();
      if (aggregate != null && works(aggregate) && !aggregate.volumes().isEmpty()) {
        List<String> volumes = aggregate.volumes().stream().map(VolumeInfo::name).sorted().toList();
        throw new StorageException(
            "aggregate " + name + " holds volumes; first destroy " + String.join(", ", volumes));
      }
      mounts.unmount(mount);
      mounts.logs().delete(mount.id());
      if (mount.label() != null) {
        mounts.raid().destroy(mount.id());
      }
      mounts.forget(mount);
    } catch (IOException cause) {
      throw refusal(cause);
    }
  }

  @Override
  public void online(String name, boolean discardLog) {
    try (var _ = mounts.names().aggregate(name)) {
      mounts.discover();
      Mount mount = mounts.named(name);
      requireServing(mount.label() == null ? mount : start(mount, discardLog));
    } catch (IOException cause) {
      throw refusal(cause);
    }
  }

  @Override
  public CompletableFuture<ScrubResult> scrub(String name) {
    Aggregate aggregate = mounts.serving(name);
    aggregate.sync();
    return aggregate.array().scrub();
  }

  /** One that fails does not keep the others from theirs. */
  @Override
  public void sync() {
    StorageException failure = null;
    for (Aggregate aggregate : mounts.aggregates()) {
      try {
        aggregate.sync();
      } catch (StorageException cause) {
        failure = cause;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  @Override
  public void sync(String name) {
    mounts.serving(name).sync();
  }

  /** Mounts it anew, unless it works. */
  private Mount start(Mount mount, boolean discardLog) {
    Aggregate aggregate = mount.aggregate();
    if (aggregate != null && works(aggregate)) {
      return mount;
    }
    mounts.unmount(mount);
    return mounts.mount(mount, null, discardLog);
  }

  private static boolean works(Aggregate aggregate) {
    return aggregate.isServing() && aggregate.array().status().state() != ArrayStatus.State.FAILED;
  }

  private static AggregateInfo describe(Mount mount) {
    Aggregate aggregate = mount.aggregate();
    return aggregate == null
        ? new AggregateInfo(mount.name(), null, mount.advice(), 0, 0, 0, 0)
        : aggregate.info(mount.name());
  }

  private static void requireServing(Mount mount) {
    if (!mount.isServing()) {
      throw new StorageException(
          "aggregate " + mount.name() + " does not serve: " + mount.advice());
    }
  }

  /** Each disk might start a group. */
  private static void requireRoomForGroups(int groups, List<String> disks) {
    if (groups + disks.size() > RootRecord.MAX_GROUPS) {
      throw new StorageException(
          "at most " + (RootRecord.MAX_GROUPS - groups) + " disks can be given at once");
    }
  }

  private static StorageException refusal(IOException cause) {
    return new StorageException(String.valueOf(cause.getMessage()), cause);
  }
}
