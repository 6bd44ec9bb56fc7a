package cairn.fs.check;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.FreeQueueRoot;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.function.Supplier;

/**
 * Visits every block of a tree, and checks the tree's own shape.
 *
 * @param virtual whether each pointer must count the blocks under it
 */
record TreeWalk(
    BlockSource source,
    boolean virtual,
    Findings findings,
    Supplier<String> name,
    Visitor visitor) {

  /** Meets one block. What it throws is a finding about that block. */
  @FunctionalInterface
  interface Visitor {
    /** Returns whether to go on to the blocks under it. */
    boolean block(Pointer pointer, int level, long index, Supplier<String> name);
  }

  void tree(TreeRoot root) {
    for (int slot = 0; slot < root.width(); slot++) {
      subtree(root.pointer(slot), root.level(), slot);
    }
  }

  /**
   * Visits the subtrees that a free queue holds, but not its own blocks.
   *
   * @return the sum of their tags
   */
  long queued(FreeQueueRoot queue) {
    var file = new TreeReader(queue.tree());
    byte[] entry = new byte[FreeQueueRoot.ENTRY_BYTES];
    long tags = 0;
    for (long index = 0; index < queue.length(); index++) {
      int offset = (int) (index % FreeQueueRoot.PER_BLOCK) * FreeQueueRoot.ENTRY_BYTES;
      file.read(source, index / FreeQueueRoot.PER_BLOCK, offset, MemorySegment.ofArray(entry));
      Pointer top = Pointer.read(entry, 0);
      if (top.isHole()) {
        throw new IllegalStateException("entry " + index + " of " + queue.length() + " is empty");
      }
      tags += top.tag();
      subtree(top, (int) Blocks.u64(entry, Pointer.BYTES), 0);
    }
    return tags;
  }

  private void subtree(Pointer pointer, int level, long index) {
    if (pointer.isHole()) {
      return;
    }
    Supplier<String> block =
        () -> name.get() + (level == 0 ? ", block " : ", level " + level + " block ") + index;
    if (level < 0 || level > TreeRoot.MAX_LEVEL + 1) {
      findings.report(block, "no tree has such a level");
    } else if (!pointer.hasBlock()) {
      findings.report(block, "was lost earlier, and reads as an error");
    } else {
      findings.attempt(
          block,
          () -> {
            boolean enter = visitor.block(pointer, level, index, block);
            long below = enter && level > 0 ? children(pointer, level, index) : 0;
            if (virtual && enter) {
              findings.compare(block, "the count in its pointer", pointer.tag(), 1 + below);
            }
          });
    }
  }

  private long children(Pointer parent, int level, long index) {
    byte[] pointers = new byte[Blocks.BYTES];
    source.read(parent, 0, MemorySegment.ofArray(pointers));
    long tags = 0;
    for (int slot = 0; slot < Pointer.PER_BLOCK; slot++) {
      Pointer child = Pointer.read(pointers, slot);
      tags += child.tag();
      subtree(child, level - 1, index * Pointer.PER_BLOCK + slot);
    }
    return tags;
  }
}
