package cairn.api.sharing;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The data blocks of a volume's regular files, less those that are written in place or are in a
 * qtree that a mirror writes. All calls wait for the disks, and a refusal is a {@link
 * cairn.api.storage.StorageException}.
 */
@ProviderType
public interface BlockSharing {
  int BLOCK_BYTES = 4096;

  /** The most pairs, or blocks, in one call. */
  int MAX_PAIRS = 256;

  /** A block of a file. A scan starts at inode 0, fbn 0. */
  record Place(long inode, long fbn) {}

  /** A block as a consistency point had it. Places with the same vvbn share it already. */
  record Block(Place place, long vvbn, int checksum) {}

  /**
   * Part of a scan; it may have no blocks.
   *
   * @param next where to go on; null at the end
   */
  record Batch(List<Block> blocks, @Nullable Place next) {}

  /** A block to give up in favour of another. */
  record Pair(Block duplicate, Block original) {}

  /**
   * Takes a consistency point, so that a scan sees all that has been written so far.
   *
   * @return a stamp, which stays the same until a file changes or shares a block
   */
  long settle(long volumeId);

  /** The next few thousand blocks of the last consistency point. It reads no file data. */
  Batch scan(long volumeId, Place from);

  /**
   * Reads blocks, one behind the other from the buffer's position, which does not move.
   *
   * @return for each, whether it was read: its place must still have that vvbn
   */
  List<Boolean> read(long volumeId, List<Block> blocks, ByteBuffer into);

  /**
   * Makes each duplicate's place point at its original, if both places still have those vvbns and
   * the bytes are equal. No attribute changes. It is durable with the next consistency point.
   *
   * @return for each pair, whether it was done
   */
  List<Boolean> share(long volumeId, List<Pair> pairs);
}
