package cairn.mirror.stream;

import java.nio.ByteBuffer;

/**
 * One frame whose checksums were right. Both buffers are big-endian and on the heap, and are used
 * again for the next frame.
 *
 * @param info what the header says beyond the fields that all types have
 */
public record Frame(int type, ByteBuffer info, ByteBuffer data) {
  public static final int HEADER_BYTES = 4096;
  public static final int MAX_INFO_BYTES = HEADER_BYTES - Header.INFO;
  public static final int MAX_DATA_BYTES = 2 << 20;

  /** An empty buffer, for a frame without info or without data. */
  public static ByteBuffer nothing() {
    return ByteBuffer.allocate(0);
  }
}
