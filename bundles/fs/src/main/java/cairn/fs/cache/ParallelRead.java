package cairn.fs.cache;

import cairn.fs.format.DamagedException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;

/** Reads many scattered blocks, with several reads on their way to the disks at once. */
public final class ParallelRead {
  private static final int MAX_TASKS = 8;
  private static final int MIN_BLOCKS_PER_TASK = 16;

  private ParallelRead() {}

  /**
   * Starts to fill the buffers. The caller keeps the blocks live meanwhile.
   *
   * @return the pvbns that are damaged beyond repair
   */
  public static CompletableFuture<Set<Long>> start(
      PhysicalBlocks blocks, List<Fetch> wanted, Executor executor) {
    List<Fetch> missing = new ArrayList<>();
    for (Fetch fetch : wanted) {
      if (!blocks.tryRead(fetch.block(), fetch.offset(), fetch.into())) {
        missing.add(fetch);
      }
    }
    missing.sort(Comparator.comparingLong(fetch -> fetch.block().address()));
    int share = Math.max(MIN_BLOCKS_PER_TASK, Math.ceilDiv(missing.size(), MAX_TASKS));
    Set<Long> damaged = ConcurrentHashMap.newKeySet();
    List<CompletableFuture<Void>> tasks = new ArrayList<>();
    for (int first = 0; first < missing.size(); first += share) {
      List<Fetch> part = missing.subList(first, Math.min(missing.size(), first + share));
      tasks.add(CompletableFuture.runAsync(() -> load(blocks, part, damaged), executor));
    }
    return CompletableFuture.allOf(tasks.toArray(CompletableFuture<?>[]::new))
        .thenApply(_ -> damaged);
  }

  private static void load(PhysicalBlocks blocks, List<Fetch> part, Set<Long> damaged) {
    try {
      blocks.load(part);
    } catch (DamagedException _) {
      if (part.size() == 1) {
        damaged.add(part.getFirst().block().address());
      } else {
        part.forEach(fetch -> load(blocks, List.of(fetch), damaged));
      }
    }
  }
}
