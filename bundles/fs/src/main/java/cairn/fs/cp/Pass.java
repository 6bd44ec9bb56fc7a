package cairn.fs.cp;

import cairn.fs.format.AggregateMaps;
import cairn.fs.format.RootRecord;
import cairn.fs.layer.Committed;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The writing that leads from one root to the next, in steps. One thread at a time calls it. */
interface Pass {
  /**
   * What a step has begun.
   *
   * @param writes may go on during the next step
   * @param ready completes when the next step can start
   */
  record Progress(CompletableFuture<?> writes, CompletableFuture<?> ready) {
    static Progress of(CompletableFuture<?> writes) {
      return new Progress(writes, CompletableFuture.completedFuture(null));
    }
  }

  /** Writes about so many blocks. */
  Progress step(int blocks);

  /** The new maps, once every block has been handed to RAID. */
  @Nullable AggregateMaps maps();

  /** What it has made, under the root that has its maps. */
  Committed committed(RootRecord root);
}
