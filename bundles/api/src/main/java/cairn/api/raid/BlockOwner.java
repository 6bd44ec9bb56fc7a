package cairn.api.raid;

import java.io.IOException;
import java.util.BitSet;
import java.util.OptionalInt;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * What RAID needs to know from the file system above it, to rebuild, scrub, and tell which member
 * of an inconsistent stripe is wrong.
 *
 * <p>Both questions may read the array on the calling thread, and so may repair any stripe. An
 * answer is true at some moment during the call: a block can be freed, and its stripe written
 * again, just afterwards.
 */
@ConsumerType
public interface BlockOwner {
  /**
   * Which of {@code count} blocks of one column are live, counted from {@code firstPvbn}. Blocks
   * that are written or about to be, and that no consistency point has yet, are included.
   */
  BitSet live(long firstPvbn, int count) throws IOException;

  /** The block's CRC-32C; empty if it is free, or too new to be known. */
  OptionalInt checksum(long pvbn) throws IOException;

  /** Tells of a live block that cannot be repaired. Returns at once, without reading. */
  void damaged(long pvbn);
}
