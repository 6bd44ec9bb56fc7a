package cairn.fs.aggregate;

import cairn.api.raid.BlockOwner;
import cairn.fs.cp.WritePath;
import cairn.fs.format.AggregateMaps;
import cairn.fs.layer.Layers;
import cairn.fs.space.UsedBlocks;
import cairn.fs.tree.Owners;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.BitSet;
import java.util.OptionalInt;
import java.util.function.LongConsumer;

/** Answers RAID's questions about pvbns. */
final class OwnerLookup implements BlockOwner {
  private final WritePath path;
  private final LongConsumer damage;

  OwnerLookup(WritePath path, LongConsumer damage) {
    this.path = path;
    this.damage = damage;
  }

  /** A stripe stops being busy only after its consistency point shows, so that is asked second. */
  @Override
  public BitSet live(long firstPvbn, int count) throws IOException {
    try {
      BitSet live = path.allocator().taken(firstPvbn, count);
      try (Layers layers = path.layers().hold()) {
        var used = new UsedBlocks(layers.committed().images(), path.blocks().fromDisk());
        live.or(used.within(firstPvbn, count));
        return live;
      }
    } catch (UncheckedIOException stopped) {
      throw stopped.getCause();
    }
  }

  @Override
  public OptionalInt checksum(long pvbn) throws IOException {
    try (Layers layers = path.layers().hold()) {
      for (AggregateMaps maps : layers.committed().images()) {
        Owners.Found found = new Owners(maps, path.blocks().fromDisk()).find(pvbn);
        if (found != null) {
          return OptionalInt.of(found.pointer().checksum());
        }
      }
      return OptionalInt.empty();
    } catch (UncheckedIOException stopped) {
      throw stopped.getCause();
    }
  }

  @Override
  public void damaged(long pvbn) {
    damage.accept(pvbn);
  }
}
