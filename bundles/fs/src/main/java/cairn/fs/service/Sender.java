package cairn.fs.service;

import cairn.api.mirror.VolumeSender;
import cairn.api.storage.StorageException;
import cairn.fs.format.Blocks;
import cairn.fs.survey.SnapshotBlocks;
import cairn.fs.survey.Survey;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Set;
import java.util.UUID;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Hands each call of a volume mirror's source to the volume's aggregate. */
@Component(immediate = true)
public final class Sender implements VolumeSender {
  private final Mounts mounts;

  @Activate
  public Sender(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public long nextPage(long volumeId, long snapshotId, long otherId, long firstPage) {
    return SnapshotBlocks.nextPage(survey(volumeId, snapshotId), snapshotId, otherId, firstPage);
  }

  @Override
  public BitSet page(long volumeId, long snapshotId, long page) {
    return page < 0 || page >= Blocks.END / PAGE_BLOCKS
        ? new BitSet()
        : SnapshotBlocks.page(survey(volumeId, snapshotId), snapshotId, page);
  }

  @Override
  public int[] read(long volumeId, long snapshotId, long[] vvbns, ByteBuffer into) {
    return SnapshotBlocks.read(
        survey(volumeId, snapshotId),
        snapshotId,
        vvbns,
        blocks(vvbns, into),
        mounts.requireHolding(volumeId)::load);
  }

  @Override
  public byte[] root(long volumeId, long snapshotId, Set<UUID> kept) {
    return mounts.requireHolding(volumeId).mirrors().root(volumeId, snapshotId, kept);
  }

  /** The memory of a buffer that is to hold a block for each vvbn. */
  static MemorySegment blocks(long[] vvbns, ByteBuffer buffer) {
    if (vvbns.length > Math.min(MAX_BLOCKS, buffer.remaining() / BLOCK_BYTES)) {
      throw new StorageException("at most " + MAX_BLOCKS + " blocks go at once, and they must fit");
    }
    return MemorySegment.ofBuffer(buffer);
  }

  private Survey survey(long volumeId, long snapshotId) {
    if (snapshotId <= 0) {
      throw new StorageException("only a snapshot can be sent");
    }
    return mounts.requireHolding(volumeId).survey(volumeId);
  }
}
