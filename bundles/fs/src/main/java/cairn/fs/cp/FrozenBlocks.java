package cairn.fs.cp;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.AggregateSnapshot;
import cairn.fs.format.Blocks;
import cairn.fs.layer.Committed;
import cairn.fs.layer.SnapshotEdit;
import cairn.fs.tree.Bitmap;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate's snapshots in one consistency point, and the count of the blocks that only they
 * have. They form a line, so only its neighbours can have a snapshot's blocks.
 */
final class FrozenBlocks {
  private final BlockSource source;
  private final List<AggregateSnapshot> snapshots;
  private final @Nullable Bitmap newest;
  private final List<Bitmap> all;
  private long blocks;

  FrozenBlocks(Committed before, @Nullable SnapshotEdit edit, BlockSource source) {
    this.source = source;
    snapshots = new ArrayList<>(before.snapshots());
    blocks = before.root().maps().snapshotBlocks();
    if (edit instanceof SnapshotEdit.Create create) {
      snapshots.add(
          new AggregateSnapshot(
              before.root().consistencyPoint(), before.root().maps(), create.label()));
    }
    for (int index = snapshots.size() - 1; index >= 0; index--) {
      if (edit instanceof SnapshotEdit.Delete delete
          && delete.ids().contains(snapshots.get(index).id())) {
        blocks -= exclusiveBlocks(index, new Bitmap(before.root().maps().activeMap(), source));
        snapshots.remove(index);
      }
    }
    all = IntStream.range(0, snapshots.size()).mapToObj(this::activeMap).toList();
    newest = all.isEmpty() ? null : all.getLast();
  }

  boolean any() {
    return newest != null;
  }

  /** Whether any of them has a pvbn. */
  boolean has(long pvbn) {
    return all.stream().anyMatch(map -> map.get(pvbn));
  }

  List<AggregateSnapshot> snapshots() {
    return List.copyOf(snapshots);
  }

  long blocks() {
    return snapshots.isEmpty() ? 0 : blocks;
  }

  /** Hears of a block that has left the active map. */
  void freed(long pvbn) {
    blocks += newest != null && newest.get(pvbn) ? 1 : 0;
  }

  private long exclusiveBlocks(int index, Bitmap live) {
    Bitmap own = activeMap(index);
    Bitmap newer = index + 1 < snapshots.size() ? activeMap(index + 1) : live;
    Bitmap older = index > 0 ? activeMap(index - 1) : newer;
    long count = 0;
    for (long fbn = own.nextBlock(0); fbn != Blocks.END; fbn = own.nextBlock(fbn + 1)) {
      BitSet bits = own.block(fbn);
      bits.andNot(newer.block(fbn));
      bits.andNot(older.block(fbn));
      count += bits.cardinality();
    }
    return count;
  }

  private Bitmap activeMap(int index) {
    return new Bitmap(snapshots.get(index).maps().activeMap(), source);
  }
}
