package cairn.fs.layer;

import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.TreeRoot;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What one generation has done to one inode number. Its holes hide the layers below, and its blocks
 * lie over both. Freeing an inode punches all of it, so the number can be used again at once.
 */
public final class DirtyFile {
  private final TreeMap<Long, DirtyBlock> blocks = new TreeMap<>();

  /** From start to end. No two touch. */
  private final TreeMap<Long, Long> holes = new TreeMap<>();

  private @Nullable Inode inode;
  private @Nullable TreeRoot graft;

  /** The new attributes, if they have changed. */
  public @Nullable Inode inode() {
    return inode;
  }

  public NavigableMap<Long, DirtyBlock> blocks() {
    return blocks;
  }

  public NavigableMap<Long, Long> holes() {
    return holes;
  }

  /** The first fbn from this one on that no hole covers. */
  public long skipHole(long fbn) {
    Map.Entry<Long, Long> hole = holes.floorEntry(fbn);
    return hole == null ? fbn : Math.max(fbn, hole.getValue());
  }

  public long nextBlock(long fbn) {
    Long next = blocks.ceilingKey(fbn);
    return next == null ? Blocks.END : next;
  }

  /** The first fbn from this one on that a hole covers. */
  public long nextHole(long fbn) {
    Long next = skipHole(fbn) > fbn ? Long.valueOf(fbn) : holes.ceilingKey(fbn);
    return next == null ? Blocks.END : next;
  }

  /** The tree that takes the place of the layers below, if one does. */
  public @Nullable TreeRoot graft() {
    return graft;
  }

  /** Whether it changes any block. */
  public boolean hasContents() {
    return graft != null || !blocks.isEmpty() || !holes.isEmpty();
  }

  /** Returns how many dirty blocks that dropped. */
  int graft(TreeRoot tree) {
    int dropped = blocks.size();
    blocks.clear();
    holes.clear();
    graft = tree;
    return dropped;
  }

  void put(Inode value) {
    inode = value;
  }

  /** Returns how many dirty blocks that dropped. */
  int punch(long fromFbn, long toFbn) {
    int before = blocks.size();
    blocks.subMap(fromFbn, toFbn).clear();
    Map.Entry<Long, Long> left = holes.floorEntry(fromFbn);
    long start = left != null && left.getValue() >= fromFbn ? left.getKey() : fromFbn;
    long end = skipHole(toFbn);
    holes.subMap(start, end).clear();
    holes.put(start, end);
    return before - blocks.size();
  }
}
