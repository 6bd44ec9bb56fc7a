package cairn.fs.aggregate;

import cairn.api.node.Events.Severity;
import cairn.fs.space.SpaceBudget;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Has the host set space aside under sparse disks, in the background, one request at a time. */
final class HostSpace {
  private final SpaceBudget budget;
  private final Executor executor;
  private final Health health;
  private CompletableFuture<Boolean> latest = CompletableFuture.completedFuture(true);

  /** Whether the host has refused a margin, so that asking ahead of need is of no use. */
  private volatile boolean tight;

  HostSpace(SpaceBudget budget, Executor executor, Health health) {
    this.budget = budget;
    this.executor = executor;
    this.health = health;
  }

  /** Asks ahead of need, if it is time. */
  void keepAhead() {
    if (!tight && budget.wantsProvisioning()) {
      provide(0);
    }
  }

  /** Completes with false if the host has no room. */
  synchronized CompletableFuture<Boolean> provide(long blocks) {
    if (latest.isDone()) {
      latest = CompletableFuture.supplyAsync(() -> ask(blocks), executor);
    }
    return latest;
  }

  void reportFull() {
    health.report(
        Severity.ERROR,
        "fs.host.full",
        "the host file system under its disks is full; free space there, or delete files here");
  }

  private boolean ask(long blocks) {
    try {
      boolean room = budget.provision(blocks);
      tight = budget.wantsProvisioning();
      if (!room) {
        reportFull();
      }
      return room;
    } catch (IOException | RuntimeException cause) {
      health.fail(cause);
      return false;
    }
  }
}
