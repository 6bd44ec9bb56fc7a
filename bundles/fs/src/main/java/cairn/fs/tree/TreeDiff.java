package cairn.fs.tree;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import java.lang.foreign.MemorySegment;

/**
 * Compares two virtual trees of one volume. A vvbn that two images have is the same block in both,
 * so equal pointers are skipped and the cost follows the difference.
 */
public final class TreeDiff {
  private final TreeReader one;
  private final TreeReader other;
  private final int commonLevel;
  private final BlockSource source;

  public TreeDiff(TreeRoot one, TreeRoot other, BlockSource source) {
    this.one = new TreeReader(one);
    this.other = new TreeReader(other);
    commonLevel = Math.min(one.level(), other.level());
    this.source = source;
  }

  /** The first fbn from this one on at which the two differ, or {@link Blocks#END}. */
  public long next(long from) {
    long span = Pointer.span(commonLevel);
    for (long at = nextInEither(from); at < Blocks.END; at = nextInEither((at / span + 1) * span)) {
      long index = at / span;
      Pointer left = one.find(source, commonLevel, index);
      Pointer right = other.find(source, commonLevel, index);
      long found = next(left, right, commonLevel, index * span, at);
      if (found != Blocks.END) {
        return found;
      }
    }
    return Blocks.END;
  }

  private long nextInEither(long from) {
    return Math.min(one.nextData(source, from), other.nextData(source, from));
  }

  private long next(Pointer left, Pointer right, int level, long base, long from) {
    if (left.equals(right)) {
      return Blocks.END;
    }
    if (level == 0) {
      return base;
    }
    MemorySegment lefts = children(left);
    MemorySegment rights = children(right);
    long span = Pointer.span(level - 1);
    for (int slot = (int) (Math.max(0, from - base) / span); slot < Pointer.PER_BLOCK; slot++) {
      long found =
          next(
              Pointer.read(lefts, slot),
              Pointer.read(rights, slot),
              level - 1,
              base + slot * span,
              from);
      if (found != Blocks.END) {
        return found;
      }
    }
    return Blocks.END;
  }

  private MemorySegment children(Pointer block) {
    MemorySegment children = MemorySegment.ofArray(new byte[Blocks.BYTES]);
    if (!block.isHole()) {
      source.read(block, 0, children);
    }
    return children;
  }
}
