package cairn.fs.layer;

import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The three layers at one moment. Closing it ends the hold that {@link LayerStack#hold} took. */
public record Layers(Generation open, @Nullable Generation frozen, Committed committed)
    implements AutoCloseable {

  /** Adds up a total of one volume over both generations. */
  public long pending(int slot, ToLongFunction<VolumeChanges> total) {
    VolumeChanges newer = open.volumes().get(slot);
    VolumeChanges older = frozen == null ? null : frozen.volumes().get(slot);
    return (newer == null ? 0 : total.applyAsLong(newer))
        + (older == null ? 0 : total.applyAsLong(older));
  }

  /** Whether a snapshot or a shared block of a volume waits for its consistency point. */
  public boolean willKeepOldBlocks(int slot) {
    return takesSnapshot(open)
        || (frozen != null && takesSnapshot(frozen))
        || pending(slot, changes -> changes.keepsOldBlocks() ? 1 : 0) > 0;
  }

  private static boolean takesSnapshot(Generation generation) {
    return generation.snapshotEdit() instanceof SnapshotEdit.Create;
  }

  /** The file blocks that no consistency point has yet. */
  public long dirtyBlocks() {
    return dirtyBlocks(open) + (frozen == null ? 0 : dirtyBlocks(frozen));
  }

  private static long dirtyBlocks(Generation generation) {
    return generation.volumes().values().stream().mapToLong(VolumeChanges::dirtyBlocks).sum();
  }

  @Override
  public void close() {
    committed.release();
  }
}
