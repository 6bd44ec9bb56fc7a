package cairn.dedupe;

import cairn.api.sharing.BlockSharing;
import cairn.api.sharing.BlockSharing.Block;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;

/** Tells apart blocks that have the same checksum. */
final class Digests {
  /** No block has this digest. */
  static final long NONE = 0;

  private Digests() {}

  /** 63 bits of each block's SHA-256, or {@link #NONE} if its file no longer has it. */
  static long[] of(BlockSharing sharing, long volumeId, List<Block> blocks) {
    byte[] bytes = new byte[blocks.size() * BlockSharing.BLOCK_BYTES];
    List<Boolean> present = sharing.read(volumeId, blocks, ByteBuffer.wrap(bytes));
    MessageDigest sha256 = sha256();
    long[] digests = new long[blocks.size()];
    for (int index = 0; index < digests.length; index++) {
      if (present.get(index)) {
        sha256.update(bytes, index * BlockSharing.BLOCK_BYTES, BlockSharing.BLOCK_BYTES);
        digests[index] = ByteBuffer.wrap(sha256.digest()).getLong() | 1;
      }
    }
    return digests;
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK must have SHA-256", e);
    }
  }
}
