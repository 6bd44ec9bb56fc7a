package cairn.fs.volume;

import cairn.fs.format.Blocks;
import cairn.fs.format.Pointer;
import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.DirtyFile;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The blocks of one file, through all the layers. It shows nothing that a transaction staged. */
public final class FileBlocks {
  private final VolumeView view;
  private final long inode;
  private final @Nullable DirtyFile open;

  /** The newest first. */
  private final List<DirtyFile> layers = new ArrayList<>(2);

  private @Nullable TreeReader tree;

  FileBlocks(VolumeView view, long inode, @Nullable DirtyFile open, @Nullable DirtyFile frozen) {
    this.view = view;
    this.inode = inode;
    this.open = open;
    if (open != null) {
      layers.add(open);
    }
    if (frozen != null) {
      layers.add(frozen);
    }
  }

  /** Fills a buffer from an offset in a block. */
  public void read(long fbn, int offset, MemorySegment into) {
    Pointer block = readUnlessStored(fbn, offset, into);
    if (!block.isHole()) {
      view.virtual().read(block, offset, into);
    }
  }

  /** Like {@link #read}, but leaves data that is not in memory to {@link VolumeView#deferred}. */
  public void readOrDefer(long fbn, int offset, MemorySegment into) {
    Pointer block = readUnlessStored(fbn, offset, into);
    if (!block.isHole()) {
      view.readOrDefer(block, offset, into);
    }
  }

  public boolean isHole(long fbn) {
    MemorySegment dirty = dirty(fbn);
    return dirty == null ? stored(fbn).isHole() : dirty.equals(Blocks.ZEROS);
  }

  /** Whether the open generation has this block. */
  boolean isOpen(long fbn) {
    return open != null && open.blocks().containsKey(fbn);
  }

  /** The first fbn from this one on that is not a hole, or {@link Blocks#END}. */
  public long nextData(long fbn) {
    return nextData(0, fbn);
  }

  /** The first fbn from this one on that is a hole. */
  public long nextHole(long fbn) {
    return nextHole(0, fbn);
  }

  private long nextData(int depth, long fbn) {
    if (depth == layers.size()) {
      return tree().nextData(view.virtual(), fbn);
    }
    DirtyFile layer = layers.get(depth);
    long own = layer.nextBlock(fbn);
    for (long at = layer.skipHole(fbn); at < own; ) {
      long below = nextData(depth + 1, at);
      at = layer.skipHole(below);
      if (at == below) {
        return Math.min(at, own);
      }
    }
    return own;
  }

  private long nextHole(int depth, long fbn) {
    if (depth == layers.size()) {
      return tree().nextHole(view.virtual(), fbn);
    }
    DirtyFile layer = layers.get(depth);
    long at = fbn;
    while (true) {
      at = Math.min(layer.nextHole(at), nextHole(depth + 1, at));
      if (!layer.blocks().containsKey(at)) {
        return at;
      }
      while (layer.blocks().containsKey(at)) {
        at++;
      }
    }
  }

  /** Returns the block's virtual pointer, or a hole if the buffer has been filled. */
  private Pointer readUnlessStored(long fbn, int offset, MemorySegment into) {
    MemorySegment dirty = dirty(fbn);
    Pointer block = dirty == null ? stored(fbn) : Pointer.HOLE;
    if (block.isHole()) {
      MemorySegment.copy(dirty == null ? Blocks.ZEROS : dirty, offset, into, 0, into.byteSize());
    }
    return block;
  }

  /** What the generations have: a block, {@link Blocks#ZEROS} for a hole, or null. */
  private @Nullable MemorySegment dirty(long fbn) {
    for (DirtyFile layer : layers) {
      DirtyBlock block = layer.blocks().get(fbn);
      if (block != null) {
        return block.contents();
      }
      if (layer.skipHole(fbn) > fbn) {
        return Blocks.ZEROS;
      }
    }
    return null;
  }

  private Pointer stored(long fbn) {
    return tree().leaf(view.virtual(), fbn);
  }

  private TreeReader tree() {
    if (tree == null) {
      tree = new TreeReader(view.storedTree(inode));
    }
    return tree;
  }
}
