package cairn.fs.service;

import cairn.api.disk.Disks;
import cairn.api.node.Counters;
import cairn.api.node.Events;
import cairn.api.node.Node;
import cairn.api.node.Options;
import cairn.api.node.Scheduler;
import cairn.api.nvlog.LogService;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidService;
import cairn.api.storage.StorageException;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Listeners;
import cairn.fs.aggregate.Tuning;
import cairn.fs.aggregate.Waiter;
import cairn.fs.format.RootRecord;
import cairn.fs.policy.Policies;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Mounts the aggregates when the bundle starts, and halts them when it stops. */
@Component(
    immediate = true,
    service = {Mounts.class, Counters.class})
public final class BootedMounts extends Mounts implements Counters {
  @Activate
  public BootedMounts(
      @Reference Node node,
      @Reference Disks disks,
      @Reference RaidService raid,
      @Reference LogService logs,
      @Reference Scheduler scheduler,
      @Reference Events events,
      @Reference Options options,
      @Reference Policies policies,
      @Reference Listeners listeners)
      throws IOException {
    Tuning tuning = Tuning.standard(CacheSizeOption.bytes(options));
    super(
        raid,
        logs,
        new Environment(scheduler, events, new SecureRandom(), tuning, Waiter.BLOCKING),
        policies,
        listeners,
        node.home());
    try {
      for (RaidService.Found found : raid.find()) {
        requireKnownFormat(raid, found);
      }
      start();
      FirstBoot.runIfDue(node.home(), disks, this);
    } catch (IOException | StorageException cause) {
      close();
      node.refuseBoot(String.valueOf(cause.getMessage()));
      throw cause;
    }
  }

  /** Looks before anything is opened for writing. Any other problem is for the mount to report. */
  private static void requireKnownFormat(RaidService raid, RaidService.Found found)
      throws IOException {
    byte[] root;
    try (RaidArray array = raid.open(found.id(), true)) {
      root = array.root();
    } catch (IOException _) {
      return;
    }
    try {
      RootRecord.decode(root);
    } catch (RootRecord.UnknownFormatException cause) {
      throw new IOException("aggregate " + found.name() + ": " + cause.getMessage(), cause);
    }
  }

  @Deactivate
  void deactivate() {
    close();
  }

  @Override
  public Map<String, Long> totals() {
    return Map.of(
        CACHE_HITS, shared().cache().hits(),
        CACHE_MISSES, shared().cache().misses(),
        CONSISTENCY_POINTS, shared().consistencyPoints().sum());
  }
}
