package cairn.api.mirror;

import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Set;
import java.util.UUID;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The source of a volume mirror, which sends one snapshot at a time. Calls wait for the disks and
 * keep no state, and a refusal is a {@link cairn.api.storage.StorageException}.
 */
@ProviderType
public interface VolumeSender {
  int BLOCK_BYTES = 4096;

  /** The vvbns that one page of an active map describes. */
  int PAGE_BLOCKS = 32768;

  /** The most blocks in one call. */
  int MAX_BLOCKS = 512;

  /**
   * The first page, from this one on, in which two snapshots' active maps may differ. The cost
   * follows the difference.
   *
   * @param otherId 0 to compare with an empty map
   * @return -1 if there is none
   */
  long nextPage(long volumeId, long snapshotId, long otherId, long firstPage);

  /** One page of a snapshot's active map. Bit {@code i} is vvbn {@code page * PAGE_BLOCKS + i}. */
  BitSet page(long volumeId, long snapshotId, long page);

  /**
   * Reads blocks that a snapshot has, one behind the other from the buffer's position, which does
   * not move. It does not disturb the cache much.
   *
   * @return the CRC-32C of each, as the volume has it on record
   */
  int[] read(long volumeId, long snapshotId, long[] vvbns, ByteBuffer into);

  /**
   * The root of a snapshot, for {@link VolumeReceiver#commit}: under 2 MiB.
   *
   * @param kept the other snapshots of this volume that the destination will have then
   */
  byte[] root(long volumeId, long snapshotId, Set<UUID> kept);
}
