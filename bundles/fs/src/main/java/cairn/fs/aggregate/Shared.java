package cairn.fs.aggregate;

import cairn.fs.cache.BlockCache;
import cairn.fs.cache.Buffers;
import cairn.fs.format.Blocks;
import cairn.fs.policy.Policies;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;

/** What all the aggregates of a node have in common. */
public record Shared(
    Environment environment,
    Policies policies,
    Listeners listeners,
    BlockCache cache,
    Buffers buffers,
    AtomicInteger mounted,
    LongAdder consistencyPoints) {
  /** Enough idle buffers for two generations and the writes of one. */
  private static final long IDLE_GENERATIONS = 3;

  public Shared(Environment environment, Policies policies, Listeners listeners) {
    this(
        environment,
        policies,
        listeners,
        new BlockCache(environment.tuning().cacheBytes()),
        new Buffers(IDLE_GENERATIONS * environment.tuning().dirtyLimitBlocks() * Blocks.BYTES),
        new AtomicInteger(),
        new LongAdder());
  }

  /** The most that one generation holds. More than two aggregates share what two may have. */
  long dirtyLimitBlocks() {
    return 2L * environment.tuning().dirtyLimitBlocks() / Math.max(2, mounted.get());
  }
}
