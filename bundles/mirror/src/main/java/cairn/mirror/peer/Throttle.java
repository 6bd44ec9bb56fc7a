package cairn.mirror.peer;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Paces one thread's bytes, in pieces of a twentieth of a second. Idle time is not saved up. */
final class Throttle {
  private static final int PIECES_PER_SECOND = 20;
  private static final long PIECE_NANOS = Duration.ofSeconds(1).toNanos() / PIECES_PER_SECOND;
  private static final int LARGEST_PIECE_BYTES = 1 << 20;

  private final double nanosPerByte;
  private final int pieceBytes;
  private long dueNanos = System.nanoTime();

  /**
   * Starts now.
   *
   * @param kibPerSecond 0 for no limit
   */
  Throttle(long kibPerSecond) {
    nanosPerByte = kibPerSecond <= 0 ? 0 : 1e9 / 1024 / kibPerSecond;
    pieceBytes = (int) Math.clamp(PIECE_NANOS / nanosPerByte, 1, LARGEST_PIECE_BYTES);
  }

  /** The most to pass in one call. */
  int pieceBytes() {
    return pieceBytes;
  }

  /** Waits until these bytes have been earned. */
  void pass(int bytes) {
    dueNanos = Math.max(dueNanos, System.nanoTime() - PIECE_NANOS) + (long) (bytes * nanosPerByte);
    for (long left; (left = dueNanos - System.nanoTime()) > 0; ) {
      LockSupport.parkNanos(left);
    }
  }
}
