package cairn.fs.volume;

import cairn.fs.format.Blocks;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.DirtyFile;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The blocks of one file, through all the layers. It shows nothing that a transaction staged. */
public final class FileBlocks {
  private static final int MIN_WINDOW_BLOCKS = 8;
  private static final DirtyBlock HOLE = DirtyBlock.sharing(Pointer.HOLE);

  private final VolumeView view;
  private final long inode;
  private final @Nullable DirtyFile open;

  /** The newest first. */
  private final List<DirtyFile> layers = new ArrayList<>(2);

  private @Nullable TreeReader tree;
  private TreeReader.@Nullable Window treeWindow;
  private TreeReader.@Nullable Window containerWindow;

  FileBlocks(VolumeView view, long inode, @Nullable DirtyFile open, @Nullable DirtyFile frozen) {
    this.view = view;
    this.inode = inode;
    this.open = open;
    if (open != null) {
      layers.add(open);
    }
    if (frozen != null && (open == null || open.graft() == null)) {
      layers.add(frozen);
    }
  }

  /** Says that so many consecutive blocks will be read. */
  public void expect(long blocks) {
    if (blocks >= MIN_WINDOW_BLOCKS) {
      treeWindow = new TreeReader.Window();
      containerWindow = new TreeReader.Window();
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
      view.readOrDefer(block, containerWindow, offset, into);
    }
  }

  public boolean isHole(long fbn) {
    DirtyBlock dirty = dirty(fbn);
    return dirty == null ? stored(fbn).isHole() : dirty == HOLE;
  }

  /**
   * A block's pointer, if no generation has touched it; so it stays valid through their commits.
   */
  public @Nullable Pointer settledBlock(long fbn) {
    return dirty(fbn) == null && graft() == null ? stored(fbn) : null;
  }

  /** The file's tree, if no generation has touched it. */
  public @Nullable TreeRoot settledTree() {
    return layers.stream().anyMatch(DirtyFile::hasContents) ? null : view.storedTree(inode);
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
    DirtyBlock dirty = dirty(fbn);
    Pointer block = dirty == null ? stored(fbn) : dirty.shared();
    if (block != null && !block.isHole()) {
      return block;
    }
    MemorySegment contents = dirty != null && block == null ? dirty.contents() : Blocks.ZEROS;
    MemorySegment.copy(contents, offset, into, 0, into.byteSize());
    return Pointer.HOLE;
  }

  /** What the generations have: a block, {@link #HOLE}, or null. */
  private @Nullable DirtyBlock dirty(long fbn) {
    for (DirtyFile layer : layers) {
      DirtyBlock block = layer.blocks().get(fbn);
      if (block != null) {
        return block;
      }
      if (layer.skipHole(fbn) > fbn) {
        return HOLE;
      }
    }
    return null;
  }

  private @Nullable TreeRoot graft() {
    return layers.isEmpty() ? null : layers.getLast().graft();
  }

  private Pointer stored(long fbn) {
    return tree().leaf(view.virtual(), fbn, treeWindow);
  }

  private TreeReader tree() {
    if (tree == null) {
      TreeRoot graft = graft();
      tree = new TreeReader(graft == null ? view.storedTree(inode) : graft);
    }
    return tree;
  }
}
