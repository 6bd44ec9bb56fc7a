package cairn.fs.cp;

import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Small;
import cairn.fs.format.TreeRoot;
import cairn.fs.format.Usage;
import cairn.fs.format.UsageKey;
import cairn.fs.tree.Key;
import cairn.fs.tree.KeyTree;
import cairn.fs.tree.NodeFile;
import cairn.fs.tree.TreeEditor;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** Keeps a volume's usage file in step with its inodes, in a consistency point. */
final class UsageWriter implements NodeFile {
  private record Owners(int qtree, int uid, int gid) {}

  private final TreeEditor file;
  private final Map<Owners, Usage> changes = new HashMap<>();
  private final Map<Long, byte[]> edited = new TreeMap<>();
  private long nodes;

  UsageWriter(TreeEditor file, long nodes) {
    this.file = file;
    this.nodes = Math.max(1, nodes);
  }

  /** Counts a stored inode: with 1 as it is now, with -1 as it was. */
  void count(Inode inode, int sign) {
    if (inode.isVisible()) {
      changes.merge(
          new Owners(inode.get(Small.QTREE), inode.get(Small.UID), inode.get(Small.GID)),
          new Usage(sign * inode.get(Inode.Field.BLOCKS), sign),
          Usage::plus);
    }
  }

  TreeRoot finish() {
    Map<Long, Usage> byKey = new TreeMap<>();
    changes.forEach(
        (owners, change) -> {
          for (long key : UsageKey.of(owners.qtree(), owners.uid(), owners.gid())) {
            byKey.merge(key, change, Usage::plus);
          }
        });
    byKey.values().removeIf(Usage.NONE::equals);
    byKey.forEach(this::apply);
    edited.forEach((fbn, block) -> file.edit(fbn).copyFrom(MemorySegment.ofArray(block)));
    return file.finish();
  }

  long nodes() {
    return nodes;
  }

  private void apply(long key, Usage change) {
    var tree = new KeyTree(this, 0);
    Key old = tree.findAny(key);
    Usage total = old == null ? change : change.plus(new Usage(old.second(), old.third()));
    if (old != null) {
      tree.remove(old);
    }
    if (total.files() > 0) {
      tree.add(new Key(key, total.blocks(), total.files()));
    }
  }

  @Override
  public byte[] block(long fbn) {
    byte[] block = edited.get(fbn);
    if (block == null) {
      block = new byte[Blocks.BYTES];
      file.read(fbn, 0, MemorySegment.ofArray(block));
    }
    return block;
  }

  @Override
  public byte[] editBlock(long fbn) {
    byte[] block = block(fbn);
    edited.put(fbn, block);
    return block;
  }

  @Override
  public long appendBlock() {
    return nodes++;
  }
}
