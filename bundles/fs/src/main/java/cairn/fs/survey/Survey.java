package cairn.fs.survey;

import cairn.api.storage.StorageException;
import cairn.fs.cache.BlockSource;
import cairn.fs.format.DamagedException;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Move;
import cairn.fs.layer.LayerStack;
import cairn.fs.layer.Layers;
import cairn.fs.layer.StoredVolume;
import cairn.fs.tree.Bitmap;
import cairn.fs.tree.StandIn;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** The way to one volume's consistency points. */
public record Survey(LayerStack stack, BlockSource physical, int slot, long volumeId) {
  /** The volume during one step. */
  record Step(
      StoredVolume volume,
      BlockSource physical,
      BlockSource virtual,
      int slot,
      List<Move> allMoves) {
    /** Those of its blocks that are on their way to other pvbns. */
    Stream<Move> moves() {
      return allMoves.stream().filter(move -> move.block().slot() == slot);
    }

    /** The active map of an image. It makes no guess at what is lost. */
    Bitmap activeMap(FsInfo image) {
      return new Bitmap(image.activeMap(), virtual, StandIn.NONE);
    }

    FsInfo image(long snapshotId) {
      FsInfo image = volume.image(snapshotId);
      if (image == null) {
        throw new StorageException("the snapshot no longer exists");
      }
      return image;
    }
  }

  <R> R step(Function<Step, R> work) {
    try (Layers layers = stack.hold()) {
      StoredVolume volume = layers.committed().volumes().get(slot);
      if (volume == null || volume.label().id() != volumeId) {
        throw new StorageException("the volume no longer exists");
      }
      List<Move> moves = layers.committed().moves();
      return work.apply(new Step(volume, physical, volume.blocks(physical), slot, moves));
    } catch (DamagedException | UncheckedIOException damage) {
      throw new StorageException(
          "part of the volume cannot be read: " + damage.getMessage(), damage);
    }
  }
}
