package cairn.fs.aggregate;

import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.node.Events.Severity;
import cairn.api.node.Scheduler;
import cairn.fs.cp.ConsistencyPoints;
import cairn.fs.cp.WritePath;
import cairn.fs.format.Usage;
import cairn.fs.journal.Entry;
import cairn.fs.journal.RecordCodec;
import cairn.fs.layer.Committed;
import cairn.fs.layer.Effect;
import cairn.fs.layer.Generation;
import cairn.fs.layer.Layers;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.operation.QuotaCheck;
import cairn.fs.operation.TreeCost;
import cairn.fs.space.Need;
import cairn.fs.volume.Transaction;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/**
 * Lets a transaction take effect once memory, the volume, the aggregate and the log all have room.
 * Reservations are generous, so a refusal comes only after a consistency point has shown that the
 * space is really gone.
 */
final class Admission {
  /** A stable write of fewer blocks is quicker through the log. */
  private static final int MIN_STABLE_BULK_BLOCKS = 16;

  private static final CompletableFuture<Void> AT_ONCE = CompletableFuture.completedFuture(null);

  /** What one request has tried, from attempt to attempt. */
  static final class Ticket {
    private boolean waitedForSpace;
    private volatile boolean hostRefused;
    private boolean waitedForQuota;
    private boolean waitedToSettle;
    private volatile @Nullable CompletableFuture<Void> pause;
    private long delayNanos;

    /** How long to hold the reply back. */
    long delayNanos() {
      return delayNanos;
    }
  }

  private final WritePath path;
  private final ConsistencyPoints consistencyPoints;
  private final HostSpace host;
  private final Health health;
  private final Scheduler scheduler;
  private final Shared shared;
  private final Throttle throttle;
  private final AtomicLong timedGeneration = new AtomicLong();

  Admission(
      WritePath path,
      ConsistencyPoints consistencyPoints,
      HostSpace host,
      Health health,
      Shared shared) {
    this.path = path;
    this.consistencyPoints = consistencyPoints;
    this.host = host;
    this.health = health;
    this.shared = shared;
    scheduler = shared.environment().scheduler();
    throttle = new Throttle(scheduler);
  }

  /**
   * Applies a transaction, under its volume's lock.
   *
   * @return null if it has taken effect, otherwise what to wait for before running it again
   */
  @Nullable CompletableFuture<?> tryApply(
      Transaction transaction, Layers layers, MountedVolume volume, boolean stable, Ticket ticket) {
    List<Effect> effects = transaction.effects();
    if (effects.isEmpty()) {
      return null;
    }
    Generation open = layers.open();
    int dataBlocks = dataBlocks(effects);
    int bulkBlocks = !stable || dataBlocks >= MIN_STABLE_BULK_BLOCKS ? dataBlocks : 0;
    CompletableFuture<?> wait = waitForTurn(open, volume, bulkBlocks, ticket);
    if (wait != null) {
      return wait;
    }
    var reservations = new Reservations(transaction, layers, volume.slot());
    if (reservations.isUnsettled()) {
      return settle(volume, ticket);
    }
    Map<Long, Usage> usage = QuotaCheck.added(transaction);
    if (!QuotaCheck.allows(transaction.view(), usage)
        && !reservations.cover()
        && !transaction.isUndoing()) {
      return waitForQuota(layers.pending(volume.slot(), _ -> 1) > 0, ticket);
    }
    StoredVolume stored = transaction.view().stored();
    long treeCost = TreeCost.of(effects);
    long detour = TreeCost.detour(effects);
    // A roll-back must be able to finish, so it takes reservations back even if they lack room.
    long owed = transaction.isUndoing() ? 0 : reservations.inAggregate();
    long growth = treeCost + reservations.inVolume();
    long cost =
        treeCost + detour + owed + countsCost(effects, open.volumes().get(volume.slot()), stored);
    long left = stored.leftBlocks();
    boolean fitsVolume =
        layers.pending(volume.slot(), VolumeChanges::chargedBlocks) + growth <= left;
    Need need = Need.GROWTH;
    if (!fitsVolume || !path.budget().tryReserve(cost, need)) {
      need = owed > 0 ? Need.GROWTH : need(reservations, effects);
      wait =
          need == Need.GROWTH && !fitsVolume
              ? waitForVolume(
                  stored, growth <= left, layers.pending(volume.slot(), _ -> 1) > 0, ticket)
              : tryReserve(cost, need, ticket);
      if (wait != null) {
        return wait;
      }
    }
    var change = new RecordCodec.Change(volume.slot(), transaction.requestId(), effects);
    wait = tryLog(open, change, bulkBlocks, cost, usage);
    if (wait != null) {
      path.budget().cancel(cost);
      return wait;
    }
    open.change(volume.slot()).charge(need == Need.GROWTH ? growth : 0);
    ticket.delayNanos =
        throttle.delayNanos(open.weight(), shared.dirtyLimitBlocks(), dataBlocks + 1L);
    pace(open);
    return null;
  }

  /**
   * What a request waits for that needs a file to be the same in every layer. If writers have
   * spoilt that once, they are held back until {@link #finished}.
   */
  CompletableFuture<?> settle(MountedVolume volume, Ticket ticket) {
    if (ticket.waitedToSettle && ticket.pause == null) {
      var pause = new CompletableFuture<Void>();
      ticket.pause = volume.tryPause(pause) == null ? pause : null;
    }
    ticket.waitedToSettle = true;
    return consistencyPoints.request();
  }

  /** Hears that a request will not run again, or not soon. */
  void finished(MountedVolume volume, Ticket ticket) {
    CompletableFuture<Void> pause = ticket.pause;
    if (pause != null) {
      ticket.pause = null;
      volume.resume(pause);
    }
  }

  /**
   * Reserves space in the aggregate.
   *
   * @return null if it has, otherwise what to wait for before trying again
   */
  @Nullable CompletableFuture<?> tryReserve(long blocks, Need need, Ticket ticket) {
    if (path.budget().tryReserve(blocks, need)) {
      return null;
    }
    if (!ticket.hostRefused && !path.provisioning().isComplete()) {
      return host.provide(blocks).thenAccept(room -> ticket.hostRefused = !room);
    }
    if (path.budget().mayFitLater(blocks, need, !ticket.waitedForSpace)) {
      ticket.waitedForSpace = true;
      ticket.hostRefused = false;
      return consistencyPoints.request();
    }
    if (ticket.hostRefused) {
      throw new FileException(FileError.NO_SPACE, "the host under " + health.name() + " is full");
    }
    health.report(Severity.WARNING, "fs.aggregate.full", "it is full; delete files or add disks");
    throw new FileException(FileError.NO_SPACE, "aggregate " + health.name() + " is full");
  }

  private @Nullable CompletableFuture<?> waitForTurn(
      Generation open, MountedVolume volume, int bulkBlocks, Ticket ticket) {
    CompletableFuture<Void> pause = volume.pause();
    if (pause != null && pause != ticket.pause) {
      return pause;
    }
    CompletableFuture<?> memory = waitForMemory(open);
    return memory == null && bulkBlocks > 0 ? path.journal().backlog() : memory;
  }

  /** Null if a generation can take more, otherwise what to wait for. */
  @Nullable CompletableFuture<?> waitForMemory(Generation open) {
    if (open.weight() < shared.dirtyLimitBlocks()) {
      return null;
    }
    consistencyPoints.request(open);
    return open.frozen();
  }

  /** Data that replaces data takes new space if something else may keep the old. */
  private static Need need(Reservations reservations, List<Effect> effects) {
    Transaction transaction = reservations.transaction();
    Layers layers = reservations.layers();
    if (reservations.cover() || transaction.isUndoing()) {
      return transaction.isDeletion() ? Need.DELETION : Need.OVERWRITE;
    }
    if (transaction.grows()) {
      return Need.GROWTH;
    }
    if (transaction.isDeletion()) {
      return Need.DELETION;
    }
    StoredVolume volume = transaction.view().stored();
    boolean frozen = !volume.snapshots().isEmpty() || !layers.committed().snapshots().isEmpty();
    boolean writes = dataBlocks(effects) > 0;
    boolean shares = effects.stream().anyMatch(effect -> effect instanceof Effect.Share);
    boolean kept = frozen ? writes || shares : writes && volume.mayKeepOldBlocks();
    return kept ? Need.GROWTH : frozen ? Need.AMENDMENT : Need.OVERWRITE;
  }

  /** The first share in a generation reserves for all the reference counts that it may cause. */
  private static long countsCost(
      List<Effect> effects, @Nullable VolumeChanges changes, StoredVolume volume) {
    for (Effect effect : effects) {
      if (effect instanceof Effect.Share || effect instanceof Effect.Graft) {
        return changes != null && changes.sharesBlocks()
            ? 0
            : Committed.countBlocks(volume.record());
      }
    }
    return 0;
  }

  private CompletableFuture<?> waitForQuota(boolean changed, Ticket ticket) {
    if (ticket.waitedForQuota || !changed) {
      throw new FileException(FileError.QUOTA_EXCEEDED);
    }
    ticket.waitedForQuota = true;
    return consistencyPoints.request();
  }

  /** What to wait for before a volume that is full may have room; refuses if it will not. */
  CompletableFuture<?> waitForVolume(
      StoredVolume volume, boolean fitsAlone, boolean changed, Ticket ticket) {
    if (fitsAlone || volume.record().isFreeing() || (changed && !ticket.waitedForSpace)) {
      ticket.waitedForSpace = true;
      return consistencyPoints.request();
    }
    String full = "volume " + volume.label().name() + " is full";
    health.report(Severity.WARNING, "fs.volume.full", full + "; delete files or use 'vol size'");
    throw new FileException(FileError.NO_SPACE, full);
  }

  /** The last step: room in the log, and the change itself. */
  private @Nullable CompletableFuture<?> tryLog(
      Generation open,
      RecordCodec.Change change,
      int bulkBlocks,
      long cost,
      Map<Long, Usage> usage) {
    long logBytes = path.log().tryReserve(RecordCodec.maxBytes(change.effects()));
    if (logBytes < 0) {
      return consistencyPoints.request();
    }
    Lock gate = path.layers().gate();
    gate.lock();
    try {
      if (path.layers().peek().open() != open || !health.isServing()) {
        path.log().cancel(logBytes);
        return AT_ONCE;
      }
      Transaction.copyData(change.effects(), open.arena());
      open.apply(change.slot(), change.effects());
      open.noteRequest(change.requestId());
      usage.forEach(
          (key, added) -> open.change(change.slot()).usage().merge(key, added, Usage::plus));
      open.noteReserved(cost);
      open.noteDetour(TreeCost.detour(change.effects()));
      path.journal().add(new Entry(open, change, bulkBlocks, logBytes));
      return null;
    } catch (RuntimeException | Error cause) {
      health.fail(cause);
      throw cause;
    } finally {
      gate.unlock();
    }
  }

  /** Sees to it that a generation that has changes gets its consistency point, and its space. */
  void pace(Generation open) {
    long number = open.number();
    if (open.weight() >= shared.dirtyLimitBlocks() / 2 || path.log().isHalfFull()) {
      consistencyPoints.request(open);
    } else if (timedGeneration.get() < number && timedGeneration.getAndSet(number) < number) {
      scheduler.schedule(
          shared.environment().tuning().consistencyPointInterval(),
          () -> consistencyPoints.requestThrough(number));
    }
    host.keepAhead();
  }

  private static int dataBlocks(List<Effect> effects) {
    int blocks = 0;
    for (Effect effect : effects) {
      blocks += effect instanceof Effect.Data data ? data.blocks().size() : 0;
    }
    return blocks;
  }
}
