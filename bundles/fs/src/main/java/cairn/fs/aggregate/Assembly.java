package cairn.fs.aggregate;

import cairn.api.node.Events.Severity;
import cairn.api.raid.RaidArray;
import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.cp.ConsistencyPoints;
import cairn.fs.cp.WritePath;
import cairn.fs.format.DamagedException;
import cairn.fs.format.RootRecord;
import cairn.fs.journal.Journal;
import cairn.fs.journal.LogState;
import cairn.fs.journal.Placer;
import cairn.fs.layer.Committed;
import cairn.fs.layer.LayerStack;
import cairn.fs.layer.Tables;
import cairn.fs.policy.Advice;
import cairn.fs.space.Provisioning;
import cairn.fs.space.SpaceBudget;
import cairn.fs.space.StripeAllocator;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** Builds an aggregate's write path on its last consistency point. That writes nothing. */
final class Assembly implements Journal.Host, ConsistencyPoints.Host {
  final Health health;
  final WritePath path;
  final ConsistencyPoints consistencyPoints;
  final long epoch;

  /** Its epoch follows both the root's and {@code usedEpoch}. */
  Assembly(RaidArray array, Shared shared, long usedEpoch) throws IOException {
    Environment environment = shared.environment();
    Tuning tuning = environment.tuning();
    RootRecord root = RootRecord.decode(array.root());
    health = new Health(array.name(), environment.events());
    epoch = Math.max(root.epoch(), usedEpoch) + 1;
    var blocks = new PhysicalBlocks(array, shared.cache(), shared.buffers(), health::fail);
    Committed committed = load(root, blocks);
    var provisioning = new Provisioning(array, root.provisionedStripes());
    var allocator = new StripeAllocator(blocks, provisioning, committed.images());
    var budget = new SpaceBudget(provisioning, tuning.dirtyLimitBlocks());

    var log = new LogState();
    var placer = new Placer(allocator, budget, tuning.minPlacedBlocks());
    var journal =
        new Journal(this, environment.scheduler(), blocks, log, placer, tuning.writeBehindBlocks());
    var layers = new LayerStack(committed, shared.buffers());
    path =
        new WritePath(
            layers,
            journal,
            log,
            budget,
            provisioning,
            allocator,
            blocks,
            new Advice(shared.policies()));
    path.advanceBudget(committed, 0);
    var pace = new ConsistencyPoints.Pace(tuning.stepBlocks(), tuning.freeBlocks());
    consistencyPoints =
        new ConsistencyPoints(
            path, this, environment.scheduler(), pace, epoch, shared.consistencyPoints());
    health.failure().thenAccept(this::abandon);
  }

  private static Committed load(RootRecord root, PhysicalBlocks blocks) throws IOException {
    try {
      return Tables.load(root, blocks.fromDisk());
    } catch (DamagedException damage) {
      throw new IOException("its table of volumes cannot be read: " + damage.getMessage(), damage);
    }
  }

  private void abandon(Throwable cause) {
    consistencyPoints.abandon(cause);
    path.journal().abandon(cause);
  }

  @Override
  public CompletableFuture<Void> consistencyPoint() {
    return consistencyPoints.request();
  }

  @Override
  public void logFailed(IOException cause) {
    reportNoLog(cause);
    consistencyPoints.request();
  }

  void reportNoLog(IOException cause) {
    health.report(
        Severity.ERROR,
        "fs.log.failed",
        "its log has failed (%s), so each stable write now waits for a consistency point;"
                .formatted(Health.describe(cause))
            + " mend the log's device and restart");
  }

  @Override
  public void lost(DamagedException damage) {
    health.report(
        Severity.ERROR,
        "fs.metadata.lost",
        "it goes on without some metadata (%s); 'cairn check' names what is affected"
            .formatted(damage.getMessage()));
  }

  @Override
  public void fail(Throwable cause) {
    health.fail(cause);
  }
}
