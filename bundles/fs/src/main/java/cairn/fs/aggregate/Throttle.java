package cairn.fs.aggregate;

import cairn.api.node.Scheduler;

/**
 * Delays replies while the open generation nears its limit, the more the nearer. Writers then
 * settle at the pace of the disks, rather than run at full speed into a stop.
 */
final class Throttle {
  private static final double START_FILL = 0.6;
  private static final double MAX_FILL = 0.998;

  /** The time for a block when the generation is halfway from the start to the limit. */
  private static final double MIDPOINT_NANOS = 4000;

  /** A shorter delay is carried over, since a timer cannot keep it. */
  private static final long MIN_DELAY_NANOS = 500_000;

  private static final long MAX_DELAY_NANOS = 200_000_000;

  private final Scheduler scheduler;
  private long busyUntilNanos;

  Throttle(Scheduler scheduler) {
    this.scheduler = scheduler;
    busyUntilNanos = scheduler.nanoTime();
  }

  /** The delay for a change of so many blocks that has brought a generation to this weight. */
  long delayNanos(long weight, long limitBlocks, long blocks) {
    double fill = Math.min(MAX_FILL, (double) weight / limitBlocks);
    if (fill <= START_FILL) {
      return 0;
    }
    long cost = (long) (blocks * MIDPOINT_NANOS * (fill - START_FILL) / (1 - fill));
    long now = scheduler.nanoTime();
    synchronized (this) {
      long delay = Math.min(MAX_DELAY_NANOS, Math.max(0, busyUntilNanos - now) + cost);
      busyUntilNanos = now + delay;
      return delay < MIN_DELAY_NANOS ? 0 : delay;
    }
  }
}
