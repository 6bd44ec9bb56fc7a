package cairn.fs.journal;

import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.Effect;
import cairn.fs.layer.Generation;
import cairn.fs.space.Need;
import cairn.fs.space.SpaceBudget;
import cairn.fs.space.StripeAllocator;
import cairn.fs.space.StripeWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Writes bulk data to its final stripes. What it leaves out goes into the log instead. */
public final class Placer {
  /** The most that the last stripe of a batch can leave unused. */
  private static final int PADDING_BLOCKS = 15;

  private record Run(int slot, Effect.Data data) {}

  private static final Comparator<Run> FILE_ORDER =
      Comparator.comparingInt(Run::slot)
          .thenComparingLong(run -> run.data().inode())
          .thenComparingLong(run -> run.data().firstFbn());

  private final StripeAllocator allocator;
  private final SpaceBudget budget;
  private final int minBlocks;

  /** A placer for batches of at least so many blocks; fewer are not worth a second flush. */
  public Placer(StripeAllocator allocator, SpaceBudget budget, int minBlocks) {
    this.allocator = allocator;
    this.budget = budget;
    this.minBlocks = minBlocks;
  }

  /** Returns the writes that it has started. */
  List<CompletableFuture<Void>> place(List<Entry> entries) {
    Map<Generation, List<Run>> runsByGeneration = new LinkedHashMap<>();
    for (Entry entry : entries) {
      for (Effect effect : entry.change().effects()) {
        if (entry.bulkBlocks() > 0 && effect instanceof Effect.Data data) {
          runsByGeneration
              .computeIfAbsent(entry.generation(), _ -> new ArrayList<>())
              .add(new Run(entry.change().slot(), data));
        }
      }
    }
    List<CompletableFuture<Void>> writes = new ArrayList<>();
    runsByGeneration.forEach(
        (generation, runs) -> {
          runs.sort(FILE_ORDER);
          var blocks = runs.stream().flatMap(run -> run.data().blocks().stream()).toList();
          if (blocks.size() >= minBlocks && budget.tryReserve(PADDING_BLOCKS, Need.GROWTH)) {
            generation.noteReserved(PADDING_BLOCKS);
            writes.add(write(generation, blocks));
          }
        });
    return writes;
  }

  private CompletableFuture<Void> write(Generation generation, List<DirtyBlock> blocks) {
    StripeWriter writer = allocator.bulkWriter(generation.number());
    writer.expect(blocks.size());
    for (DirtyBlock block : blocks) {
      long pvbn = writer.allocate();
      if (pvbn == 0) {
        break;
      }
      block.place(writer.store(pvbn, block.contents(), false));
    }
    return writer.finish();
  }
}
