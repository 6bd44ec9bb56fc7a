package cairn.fs.tree;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Finds blocks in one tree. Any thread may call it. */
public final class TreeReader {
  /** A pointer to a block of level 1. Immutable, so threads share these without a lock. */
  private record Shortcut(long index, Pointer pointer) {}

  /** A copy of some neighbouring pointers to data blocks. It belongs to one thread. */
  public static final class Window {
    private static final int POINTERS = 64;

    private final byte[] pointers = new byte[POINTERS * Pointer.BYTES];
    private @Nullable TreeReader tree;
    private long firstFbn;
  }

  private final TreeRoot root;
  private final @Nullable Shortcut[] shortcuts;

  /** A reader for a few blocks that are close together. */
  public TreeReader(TreeRoot root) {
    this(root, 1);
  }

  /** A reader that remembers the way to so many blocks of level 1, a power of two. */
  public TreeReader(TreeRoot root, int shortcuts) {
    this.root = root;
    this.shortcuts = new Shortcut[shortcuts];
  }

  /** The pointer to a data block. */
  public Pointer leaf(BlockSource source, long fbn) {
    if (root.level() == 0) {
      return find(source, 0, fbn);
    }
    Pointer parent = parent(source, fbn);
    return parent.hasBlock() ? source.child(parent, (int) fbn & (Pointer.PER_BLOCK - 1)) : parent;
  }

  /** The same, for a caller who will ask for its neighbours too, unless the window is null. */
  public Pointer leaf(BlockSource source, long fbn, @Nullable Window window) {
    if (window == null || root.level() == 0) {
      return leaf(source, fbn);
    }
    long first = fbn & -Window.POINTERS;
    if (window.tree != this || window.firstFbn != first) {
      Pointer parent = parent(source, fbn);
      if (!parent.hasBlock()) {
        return parent;
      }
      int offset = (int) (first % Pointer.PER_BLOCK) * Pointer.BYTES;
      source.read(parent, offset, MemorySegment.ofArray(window.pointers));
      window.tree = this;
      window.firstFbn = first;
    }
    return Pointer.read(window.pointers, (int) (fbn - first));
  }

  private Pointer parent(BlockSource source, long fbn) {
    long index = fbn >>> Pointer.LEVEL_BITS;
    int place = (int) index & (shortcuts.length - 1);
    Shortcut shortcut = shortcuts[place];
    if (shortcut == null || shortcut.index() != index) {
      shortcut = new Shortcut(index, find(source, 1, index));
      shortcuts[place] = shortcut;
    }
    return shortcut.pointer();
  }

  /** Fills a buffer from an offset in a data block; with zeros if that is a hole. */
  public void read(BlockSource source, long fbn, int offset, MemorySegment into) {
    Pointer block = leaf(source, fbn);
    if (block.isHole()) {
      into.fill((byte) 0);
    } else {
      source.read(block, offset, into);
    }
  }

  /** The pointer to the block with this index among those of a level. */
  public Pointer find(BlockSource source, int level, long index) {
    int shift = Pointer.LEVEL_BITS * (root.level() - level);
    if (shift < 0 || index >>> shift >= root.width()) {
      return Pointer.HOLE;
    }
    Pointer pointer = root.pointer((int) (index >>> shift));
    while (shift > 0 && pointer.hasBlock()) {
      shift -= Pointer.LEVEL_BITS;
      pointer = source.child(pointer, (int) (index >>> shift) & (Pointer.PER_BLOCK - 1));
    }
    return pointer;
  }

  /** The first fbn from this one on that is not a hole, or {@link Blocks#END}. */
  public long nextData(BlockSource source, long from) {
    return seek(source, root.pointers(), root.level(), 0, from, false);
  }

  /** The first fbn from this one on that is a hole. The tree is a virtual one. */
  public long nextHole(BlockSource source, long from) {
    long beyond = Math.max(from, root.width() * Pointer.span(root.level()));
    return Math.min(beyond, seek(source, root.pointers(), root.level(), 0, from, true));
  }

  private static long seek(
      BlockSource source, MemorySegment pointers, int level, long base, long from, boolean hole) {
    long span = Pointer.span(level);
    long count = pointers.byteSize() / Pointer.BYTES;
    for (long slot = Math.max(0, from - base) / span; slot < count; slot++) {
      Pointer pointer = Pointer.read(pointers, (int) slot);
      long first = base + slot * span;
      if (level == 0 || !pointer.hasBlock()) {
        if (pointer.isHole() == hole) {
          return Math.max(from, first);
        }
      } else if (!hole || pointer.tag() != blocksWhenFull(level)) {
        MemorySegment below = MemorySegment.ofArray(new byte[Blocks.BYTES]);
        source.read(pointer, 0, below);
        long found = seek(source, below, level - 1, first, from, hole);
        if (found != Blocks.END) {
          return found;
        }
      }
    }
    return Blocks.END;
  }

  private static long blocksWhenFull(int level) {
    return (Pointer.span(level + 1) - 1) / (Pointer.PER_BLOCK - 1);
  }
}
