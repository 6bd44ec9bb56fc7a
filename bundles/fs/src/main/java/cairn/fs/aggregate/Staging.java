package cairn.fs.aggregate;

import cairn.api.storage.StorageException;
import cairn.fs.cp.WritePath;
import cairn.fs.format.Blocks;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.layer.Layers;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.space.Need;
import java.lang.foreign.MemorySegment;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Admits the blocks that come from a mirror's source. Any thread may call it, and waits. */
public final class Staging {
  /** A leaf of the container or shadow map, one of each bitmap, and a share of the way to them. */
  private static final long BLOCKS_PER_LEAF = 3L * TreeRoot.MAX_LEVEL;

  /** A higher vvbn makes the maps that a volume may need larger, by one block in so many. */
  private static final long VVBNS_PER_MAP_BLOCK = 400;

  private final WritePath path;
  private final VolumeCatalog volumes;
  private final Admission admission;

  Staging(WritePath path, VolumeCatalog volumes, Admission admission) {
    this.path = path;
    this.volumes = volumes;
    this.admission = admission;
  }

  /** See {@link cairn.api.mirror.VolumeReceiver#stage}. */
  public void stage(long volumeId, UUID snapshot, long[] vvbns, MemorySegment blocks) {
    if (LongStream.of(vvbns).anyMatch(vvbn -> vvbn <= 0 || vvbn >= Blocks.END)) {
      throw new StorageException("the stream has a vvbn that no volume can have");
    }
    MountedVolume volume = volumes.require(volumeId);
    if (!snapshot.equals(volumes.requireStored(volumeId).record().receipt().snapshot())) {
      throw new StorageException("the volume is not receiving that snapshot");
    }
    var ticket = new Admission.Ticket();
    for (var wait = waitForRoom(volume, vvbns.length, ticket);
        wait != null;
        wait = waitForRoom(volume, vvbns.length, ticket)) {
      volumes.await(wait);
    }
    long cost = cost(volumes.requireStored(volumeId), vvbns);
    volumes.reserve(cost, Need.GROWTH);
    admission.pace(
        volumes.apply(
            cost,
            volume,
            open -> {
              if (!volume.isDestroyed()) {
                open.stage(volume.slot(), snapshot, vvbns, blocks);
              }
            }));
  }

  private @Nullable CompletableFuture<?> waitForRoom(
      MountedVolume volume, int blocks, Admission.Ticket ticket) {
    Layers layers = path.layers().peek();
    StoredVolume stored = volumes.requireStored(volume.id());
    long pending = layers.pending(volume.slot(), VolumeChanges::chargedBlocks);
    if (pending + blocks > stored.leftBlocks()) {
      return admission.waitForVolume(stored, blocks <= stored.leftBlocks(), pending > 0, ticket);
    }
    return admission.waitForMemory(layers.open());
  }

  private static long cost(StoredVolume volume, long[] vvbns) {
    long leaves = LongStream.of(vvbns).map(vvbn -> vvbn / Pointer.PER_BLOCK).distinct().count();
    long beyond = LongStream.of(vvbns).max().orElse(0) - volume.record().space().end();
    return vvbns.length + leaves * BLOCKS_PER_LEAF + Math.max(0, beyond) / VVBNS_PER_MAP_BLOCK;
  }
}
