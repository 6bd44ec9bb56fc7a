package cairn.nfs.export;

import cairn.api.fs.Handle;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * A file handle as clients hold it. Numbers are big-endian.
 *
 * <pre>
 *  0  format, 1       4  volume id      12  snapshot id     20  inode
 * 28  generation     36  the inode of its export's top
 * 44  the first 12 bytes of the seal over all that, and the top's generation
 * </pre>
 */
public final class WireHandle {
  public static final int BYTES = 56;

  private static final int FORMAT = 1;
  private static final int VOLUME = 4;
  private static final int SNAPSHOT = 12;
  private static final int INODE = 20;
  private static final int GENERATION = 28;
  private static final int TOP = 36;
  private static final int SEAL = 44;

  private final ByteBuffer bytes;

  private WireHandle(byte[] bytes) {
    this.bytes = ByteBuffer.wrap(bytes);
  }

  /** Empty if the bytes have not the form of a handle. Its seal is not checked here. */
  public static Optional<WireHandle> of(byte[] bytes) {
    var handle = new WireHandle(bytes);
    boolean wellFormed = bytes.length == BYTES && handle.bytes.getInt(0) == FORMAT;
    return wellFormed ? Optional.of(handle) : Optional.empty();
  }

  static byte[] encode(Handle file, Handle top, Seal seal) {
    ByteBuffer out = ByteBuffer.allocate(BYTES).putInt(0, FORMAT);
    out.putLong(VOLUME, file.volumeId()).putLong(SNAPSHOT, file.snapshotId());
    out.putLong(INODE, file.inode()).putLong(GENERATION, file.generation());
    out.putLong(TOP, top.inode());
    return out.put(SEAL, seal.of(out.array(), SEAL, top.generation()), 0, BYTES - SEAL).array();
  }

  public Handle file() {
    return new Handle(
        volumeId(), bytes.getLong(SNAPSHOT), bytes.getLong(INODE), bytes.getLong(GENERATION));
  }

  long volumeId() {
    return bytes.getLong(VOLUME);
  }

  long topInode() {
    return bytes.getLong(TOP);
  }

  /** Takes the same time wherever the seal differs. */
  boolean isSealed(Handle top, Seal seal) {
    byte[] expected = seal.of(bytes.array(), SEAL, top.generation());
    int difference = 0;
    for (int i = SEAL; i < BYTES; i++) {
      difference |= bytes.get(i) ^ expected[i - SEAL];
    }
    return difference == 0;
  }
}
