package cairn.mirror.qtree;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Where a source goes on.
 *
 * @param section null once all is packed
 * @param inode the first that is not finished; 0 at the start of a section
 * @param generation that inode's, among the names of the base; otherwise 0
 * @param offset how far that inode has come: a byte of a file, or a cookie of a directory
 * @param estimate what has been learnt so far about the size of the transfer
 */
record Position(
    @Nullable Section section, long inode, long generation, long offset, Estimate estimate) {
  static final Position START =
      new Position(Section.TOP, 0, 0, 0, new Estimate(0, 0, false, false));

  private static final int BYTES = Integer.BYTES + 5 * Long.BYTES + 2;

  /**
   * The size of a transfer, from what is known once its names are packed.
   *
   * @param sureBytes part one itself, and the new files
   * @param mostModifiedBytes the whole of every modified file
   * @param anyAcl whether the picker has to go over the inodes for ACLs
   * @param anyStream likewise for named streams
   */
  record Estimate(long sureBytes, long mostModifiedBytes, boolean anyAcl, boolean anyStream) {
    Estimate plus(long sure, long mostModified) {
      return new Estimate(sureBytes + sure, mostModifiedBytes + mostModified, anyAcl, anyStream);
    }

    Estimate plusExtras(boolean acl, boolean stream) {
      return new Estimate(sureBytes, mostModifiedBytes, anyAcl || acl, anyStream || stream);
    }
  }

  static Position decode(byte[] bytes) {
    if (bytes.length == 0) {
      return START;
    }
    ByteBuffer from = ByteBuffer.wrap(bytes);
    return new Position(
        Section.of(from.getInt()),
        from.getLong(),
        from.getLong(),
        from.getLong(),
        new Estimate(from.getLong(), from.getLong(), from.get() != 0, from.get() != 0));
  }

  byte[] encode() {
    byte[] bytes = new byte[BYTES];
    ByteBuffer.wrap(bytes)
        .putInt(section == null ? 0 : section.frameType())
        .putLong(inode)
        .putLong(generation)
        .putLong(offset)
        .putLong(estimate.sureBytes())
        .putLong(estimate.mostModifiedBytes())
        .put((byte) (estimate.anyAcl() ? 1 : 0))
        .put((byte) (estimate.anyStream() ? 1 : 0));
    return bytes;
  }
}
