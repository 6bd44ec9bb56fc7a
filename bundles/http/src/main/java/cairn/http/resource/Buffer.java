package cairn.http.resource;

import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;

/**
 * Memory for one transfer. A few are large and kept; when those are taken, a transfer gets a small
 * one and goes on more slowly. So slow clients hold up nobody.
 */
public final class Buffer implements AutoCloseable {
  private static final int LARGE_BYTES = 256 << 10;
  private static final int SMALL_BYTES = 32 << 10;
  private static final Semaphore LARGE = new Semaphore(64);
  private static final Queue<byte[]> KEPT = new ConcurrentLinkedQueue<>();

  private final byte[] bytes;

  /** One for so many bytes; negative if that is not known. */
  public Buffer(long expectedBytes) {
    boolean large = (expectedBytes < 0 || expectedBytes >= SMALL_BYTES) && LARGE.tryAcquire();
    bytes =
        large
            ? Objects.requireNonNullElseGet(KEPT.poll(), () -> new byte[LARGE_BYTES])
            : new byte[SMALL_BYTES];
  }

  public byte[] bytes() {
    return bytes;
  }

  /** Its first bytes, or all of them. */
  public ByteBuffer first(long lengthBytes) {
    return ByteBuffer.wrap(bytes, 0, (int) Math.min(lengthBytes, bytes.length));
  }

  @Override
  public void close() {
    if (bytes.length == LARGE_BYTES) {
      KEPT.add(bytes);
      LARGE.release();
    }
  }
}
