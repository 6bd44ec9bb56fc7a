package cairn.fs.service;

import cairn.api.sharing.BlockSharing;
import cairn.api.storage.StorageException;
import cairn.fs.aggregate.Aggregate;
import cairn.fs.operation.Operations;
import cairn.fs.operation.SharingOperations;
import cairn.fs.survey.BlockScan;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Hands each call for deduplication to the volume's aggregate. */
@Component(immediate = true)
public final class Sharing implements BlockSharing {
  private final Mounts mounts;

  @Activate
  public Sharing(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public long settle(long volumeId) {
    Aggregate aggregate = mounts.requireHolding(volumeId);
    aggregate.sync();
    return BlockScan.stamp(aggregate.survey(volumeId));
  }

  @Override
  public List<Boolean> read(long volumeId, List<Block> blocks, ByteBuffer into) {
    if (blocks.size() > Math.min(MAX_PAIRS, into.remaining() / BLOCK_BYTES)) {
      throw new StorageException("at most " + MAX_PAIRS + " blocks can be read, and they must fit");
    }
    return mounts
        .requireHolding(volumeId)
        .run(
            volumeId,
            Operations.Kind.READS,
            context -> SharingOperations.read(context, blocks, MemorySegment.ofBuffer(into)));
  }

  @Override
  public Batch scan(long volumeId, Place from) {
    return BlockScan.next(mounts.requireHolding(volumeId).survey(volumeId), from);
  }

  @Override
  public List<Boolean> share(long volumeId, List<Pair> pairs) {
    if (pairs.size() > MAX_PAIRS) {
      throw new StorageException("at most " + MAX_PAIRS + " blocks can be shared at once");
    }
    return mounts
        .requireHolding(volumeId)
        .run(
            volumeId,
            Operations.Kind.CHANGES_UNSTABLY,
            context -> SharingOperations.share(context, pairs));
  }
}
