package cairn.fs.layer;

import cairn.fs.format.Pointer;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * A file block that no consistency point has yet. File data never changes once it is here, since a
 * later write brings a new instance; metadata is patched in place, under the volume's lock.
 */
public final class DirtyBlock {
  private final MemorySegment contents;
  private volatile @Nullable Pointer placed;

  public DirtyBlock(MemorySegment contents) {
    this.contents = contents;
  }

  /** A replayed block that is on disk already. Nothing reads it before the consistency point. */
  public static DirtyBlock onDisk(Pointer physical) {
    var block = new DirtyBlock(MemorySegment.NULL);
    block.placed = physical;
    return block;
  }

  public MemorySegment contents() {
    return contents;
  }

  /** Where it was written ahead of its consistency point, if it was. */
  public @Nullable Pointer placed() {
    return placed;
  }

  public void place(Pointer physical) {
    placed = physical;
  }
}
