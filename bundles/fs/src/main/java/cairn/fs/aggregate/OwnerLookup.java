package cairn.fs.aggregate;

import cairn.api.raid.BlockOwner;
import cairn.fs.cache.BlockSource;
import cairn.fs.cp.WritePath;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Owner;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.format.VolumeRecord;
import cairn.fs.layer.Layers;
import cairn.fs.space.UsedBlocks;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.OptionalInt;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Answers RAID's questions about pvbns. */
final class OwnerLookup implements BlockOwner {
  /** A block in use, with the place that points at it. */
  record Found(Owner owner, Pointer pointer) {}

  private final WritePath path;
  private final LongConsumer damage;

  OwnerLookup(WritePath path, LongConsumer damage) {
    this.path = path;
    this.damage = damage;
  }

  /** A stripe stops being busy only after its consistency point shows, so that is asked second. */
  @Override
  public BitSet live(long firstPvbn, int count) {
    BitSet live = path.allocator().busy(firstPvbn, count);
    try (Layers layers = path.layers().hold()) {
      live.or(
          new UsedBlocks(layers.committed().images(), path.blocks().fromDisk())
              .within(firstPvbn, count));
    }
    return live;
  }

  @Override
  public OptionalInt checksum(long pvbn) {
    try (Layers layers = path.layers().hold()) {
      for (AggregateMaps maps : layers.committed().images()) {
        Found found = find(maps, path.blocks().fromDisk(), pvbn);
        if (found != null) {
          return OptionalInt.of(found.pointer().checksum());
        }
      }
      return OptionalInt.empty();
    }
  }

  @Override
  public void damaged(long pvbn) {
    damage.accept(pvbn);
  }

  /** Null if the block is free, belongs to a destroyed volume, or the way to it is lost. */
  static @Nullable Found find(AggregateMaps maps, BlockSource source, long pvbn) {
    try {
      byte[] entry = new byte[Long.BYTES];
      int offset = (int) (pvbn % Owner.PER_BLOCK) * Long.BYTES;
      new TreeReader(maps.ownerMap())
          .read(source, pvbn / Owner.PER_BLOCK, offset, MemorySegment.ofArray(entry));
      Owner owner = Owner.decode(Blocks.u64(entry, 0));
      Pointer pointer =
          new TreeReader(tree(maps, source, owner)).find(source, owner.level(), owner.index());
      return pointer.address() == pvbn ? new Found(owner, pointer) : null;
    } catch (DamagedException _) {
      return null;
    }
  }

  private static TreeRoot tree(AggregateMaps maps, BlockSource source, Owner owner) {
    if (owner.slot() < 0) {
      return maps.tree(owner.tree());
    }
    MemorySegment record = MemorySegment.ofArray(new byte[Blocks.BYTES]);
    new TreeReader(maps.volumeTable()).read(source, owner.slot(), 0, record);
    return owner.root(VolumeRecord.read(record));
  }
}
