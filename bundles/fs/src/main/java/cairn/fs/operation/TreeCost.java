package cairn.fs.operation;

import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Move;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.layer.Effect;
import java.util.List;

/** The most blocks that a consistency point can need for a change, the maps aside. */
public final class TreeCost {
  /** A block, and the way to it from the root. */
  private static final long PATH_BLOCKS = 1 + TreeRoot.MAX_LEVEL;

  /** One end of a hole: a path, and free-queue entries for what hung beside it. */
  private static final long EDGE_BLOCKS = 3L * TreeRoot.MAX_LEVEL;

  private TreeCost() {}

  public static long of(List<Effect> effects) {
    long blocks = 0;
    long inode = 0;
    long sharedLeaf = -1;
    boolean freed = false;
    for (Effect effect : effects) {
      if (effect.inode() != inode) {
        boolean frees = effect instanceof Effect.PutInode put && put.value().isFree();
        blocks += freed && frees ? pathBeside(inode, effect.inode()) : PATH_BLOCKS;
        freed = frees;
      }
      long leaf = effect instanceof Effect.Share share ? share.fbn() / Pointer.PER_BLOCK : -1;
      boolean sameLeaf = effect.inode() == inode && leaf == sharedLeaf;
      sharedLeaf = leaf;
      inode = effect.inode();
      blocks +=
          switch (effect) {
            case Effect.PutInode _ -> 0;
            case Effect.Punch(long _, long from, long to) ->
                1 + (from > 0 ? EDGE_BLOCKS : 0) + (to < Blocks.END ? EDGE_BLOCKS : 0);
            case Effect.Share _ -> sameLeaf ? 0 : PATH_BLOCKS;
            case Effect.Graft _ -> 1;
            case Effect.Patch patch -> patch.fresh() ? PATH_BLOCKS : 0;
            case Effect.Data data -> data.blocks().size() + indirectBlocks(data.blocks().size());
          };
    }
    return blocks;
  }

  /**
   * What a change to marked files needs besides. Each block has two places for a moment, and an
   * entry in the move list.
   */
  public static long detour(List<Effect> effects) {
    long blocks = 0;
    long marked = 0;
    for (Effect effect : effects) {
      if (effect instanceof Effect.PutInode put && put.value().has(Inode.WRITE_IN_PLACE_FLAG)) {
        marked = put.inode();
      } else if (effect instanceof Effect.Data data && data.inode() == marked) {
        blocks += data.blocks().size();
      }
    }
    return blocks + Move.listBlocks(blocks);
  }

  /**
   * The way to an inode, less what it shares with the way to another. Without that saving, a file
   * with many streams could not be removed from a full aggregate.
   */
  private static long pathBeside(long other, long inode) {
    long blocks = 0;
    for (long span = Inode.PER_BLOCK;
        blocks < PATH_BLOCKS && other / span != inode / span;
        span *= Pointer.PER_BLOCK) {
      blocks++;
    }
    return blocks;
  }

  /** The most indirect blocks over a run, which may straddle a boundary at every level. */
  static long indirectBlocks(long runBlocks) {
    return runBlocks / Pointer.PER_BLOCK + TreeRoot.MAX_LEVEL * Math.min(2, runBlocks);
  }
}
