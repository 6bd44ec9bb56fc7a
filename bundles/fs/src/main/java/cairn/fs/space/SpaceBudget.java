package cairn.fs.space;

import cairn.fs.format.AggregateMaps;
import java.io.IOException;

/**
 * Promises physical space to changes before they are acknowledged, so that no consistency point
 * runs out. Any thread may call it.
 *
 * <p>A change reserves the most that its files' trees can need. The maps are covered once for all
 * changes: there is always room to write every one of their blocks again, and for them to grow.
 */
public final class SpaceBudget {
  /** Enough for any one removal or truncation. */
  private static final long DELETION_RESERVE_BLOCKS = 128;

  private static final long OVERWRITE_RESERVE_DIVISOR = 64;
  private static final long MAP_GROWTH_DIVISOR = 128;
  private static final long FIXED_BLOCKS = 32;

  private final Provisioning provisioning;
  private final long marginBlocks;
  private AggregateMaps maps = AggregateMaps.EMPTY;
  private long mapReserveBlocks;
  private long owedBlocks;
  private boolean freeing;
  private long reservedBlocks;

  /** A budget that has the host set a margin aside ahead of need. */
  public SpaceBudget(Provisioning provisioning, long marginBlocks) {
    this.provisioning = provisioning;
    this.marginBlocks = marginBlocks;
  }

  public synchronized boolean tryReserve(long blocks, Need need) {
    if (room(provisioning.provisionedBlocks(), need) - reservedBlocks < blocks) {
      return false;
    }
    reservedBlocks += blocks;
    return true;
  }

  /** Counts a reservation that was made before a crash. */
  public synchronized void restore(long blocks) {
    reservedBlocks += blocks;
  }

  /** Takes back a reservation that was not used. */
  public synchronized void cancel(long blocks) {
    reservedBlocks -= blocks;
  }

  /**
   * Whether a reservation that has failed is worth trying after the next consistency point.
   *
   * @param hopeful whether to hope that changes which are not committed yet give space back
   */
  public synchronized boolean mayFitLater(long blocks, Need need, boolean hopeful) {
    return freeing
        || (hopeful && reservedBlocks > 0)
        || room(provisioning.provisionedBlocks(), need) >= blocks;
  }

  /**
   * Moves on to a consistency point, which has met reservations of so many blocks.
   *
   * @param newOwedBlocks what is kept for reserved files, and so is not there to grow into
   */
  public synchronized void advance(
      AggregateMaps newMaps,
      long newMapReserveBlocks,
      long newOwedBlocks,
      boolean stillFreeing,
      long metBlocks) {
    freeing = stillFreeing;
    maps = newMaps;
    owedBlocks = newOwedBlocks;
    mapReserveBlocks = newMapReserveBlocks;
    reservedBlocks -= metBlocks;
  }

  /** The size that an administrator sees: the disks, less the reserves that do not vary. */
  public long totalBlocks() {
    long capacity = provisioning.capacityBlocks();
    return Math.max(0, capacity - fixedReserves(capacity, Need.GROWTH));
  }

  /** What is left to grow into, if the host has room, as of the last consistency point. */
  public synchronized long availableBlocks() {
    return Math.max(0, room(provisioning.capacityBlocks(), Need.GROWTH));
  }

  /** Whether it is time to ask the host for more. */
  public synchronized boolean wantsProvisioning() {
    long demand = demand();
    return provisioning.provisionedBlocks() < demand + demand / 8 + marginBlocks / 2
        && !provisioning.isComplete();
  }

  /**
   * Has the host set aside what is needed and so many blocks more, with a margin if it can.
   *
   * @return false if the host has no room even without the margin
   */
  public boolean provision(long extraBlocks) throws IOException {
    long needed = demand() + extraBlocks;
    return provisioning.raiseTo(needed + needed / 4 + marginBlocks)
        || provisioning.raiseTo(needed + needed / 32 + 1);
  }

  /** The blocks that are used, promised or in plots, with the reserves. */
  private synchronized long demand() {
    long provisioned = provisioning.provisionedBlocks();
    return provisioned - room(provisioned, Need.GROWTH) + reservedBlocks + maps.asideBlocks();
  }

  private long room(long size, Need need) {
    return size
        - maps.usedBlocks()
        - maps.snapshotBlocks()
        - mapReserveBlocks
        - (need == Need.GROWTH || need == Need.AMENDMENT ? owedBlocks : 0)
        - fixedReserves(size, need);
  }

  private static long fixedReserves(long size, Need need) {
    long forOthers =
        switch (need) {
          case GROWTH -> DELETION_RESERVE_BLOCKS + size / OVERWRITE_RESERVE_DIVISOR;
          case AMENDMENT, OVERWRITE -> DELETION_RESERVE_BLOCKS;
          case DELETION -> 0;
        };
    return FIXED_BLOCKS + size / MAP_GROWTH_DIVISOR + forOthers;
  }
}
