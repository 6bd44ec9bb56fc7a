package cairn.fs.survey;

import cairn.api.storage.StorageException;
import cairn.fs.cache.BlockSource;
import cairn.fs.format.DamagedException;
import cairn.fs.format.FsInfo;
import cairn.fs.layer.LayerStack;
import cairn.fs.layer.Layers;
import cairn.fs.layer.StoredVolume;
import java.io.UncheckedIOException;
import java.util.function.Function;

/** The way to one volume's consistency points. */
public record Survey(LayerStack stack, BlockSource physical, int slot, long volumeId) {
  /** The volume during one step. */
  record Step(StoredVolume volume, BlockSource physical, BlockSource virtual) {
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
      return work.apply(new Step(volume, physical, volume.blocks(physical)));
    } catch (DamagedException | UncheckedIOException damage) {
      throw new StorageException(
          "part of the volume cannot be read: " + damage.getMessage(), damage);
    }
  }
}
