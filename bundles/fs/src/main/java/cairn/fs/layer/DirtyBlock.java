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
  private final @Nullable Pointer shared;
  private volatile @Nullable Pointer placed;

  public DirtyBlock(MemorySegment contents) {
    this(contents, null);
  }

  private DirtyBlock(MemorySegment contents, @Nullable Pointer shared) {
    this.contents = contents;
    this.shared = shared;
  }

  /** Another reference to a block that the volume has already. */
  public static DirtyBlock sharing(Pointer virtual) {
    return new DirtyBlock(MemorySegment.NULL, virtual);
  }

  /** The block that it shares; null if it has contents of its own. */
  public @Nullable Pointer shared() {
    return shared;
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
