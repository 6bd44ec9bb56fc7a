package cairn.fs.aggregate;

import cairn.api.node.Scheduler;
import cairn.fs.operation.Surroundings;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * The numbers that belong to one mount. Stamps begin with its epoch, so one that a client saw
 * before a crash is never given out again, even if its change was lost.
 */
final class MountClock implements Surroundings {
  private static final int COUNT_BITS = 42;

  private final Scheduler scheduler;
  private final AtomicLong stamp;
  private final long verifier;
  private final LongSupplier availableBlocks;
  private final Set<Long> done;

  MountClock(long epoch, Environment environment, LongSupplier availableBlocks, List<Long> done) {
    this.done = Set.copyOf(done);
    scheduler = environment.scheduler();
    stamp = new AtomicLong(epoch << COUNT_BITS);
    verifier = environment.random().nextLong() << (Long.SIZE - COUNT_BITS) | epoch;
    this.availableBlocks = availableBlocks;
  }

  @Override
  public Instant now() {
    return scheduler.now();
  }

  @Override
  public long nextStamp() {
    return stamp.incrementAndGet();
  }

  @Override
  public long writeVerifier() {
    return verifier;
  }

  @Override
  public long availableBlocks() {
    return availableBlocks.getAsLong();
  }

  @Override
  public boolean wasDone(long requestId) {
    return done.contains(requestId);
  }
}
