package cairn.iscsi.scsi;

import static cairn.iscsi.scsi.Medium.BLOCK_BYTES;
import static cairn.iscsi.scsi.Medium.MAX_TRANSFER_BYTES;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** The commands that depend on what the medium holds: VERIFY, COMPARE AND WRITE, ORWRITE. */
final class Comparisons {
  static final int MAX_COMPARE_AND_WRITE_BLOCKS = 255;

  /** Hosts scan a disk with long verifies that send no data. */
  private static final int MAX_SCAN_BYTES = 32 << 20;

  private static final int MAX_OR_TRIES = 16;
  private static final int NO_DATA = 0;
  private static final int ALL_DATA = 1;
  private static final int ONE_BLOCK = 3;

  private Comparisons() {}

  static Plan verify(Request request) {
    int check = request.byteAt(1) >> 1 & 3;
    request.require(check == NO_DATA || check == ALL_DATA || check == ONE_BLOCK, 1);
    Extent extent = request.extent(check == ALL_DATA ? MAX_TRANSFER_BYTES : MAX_SCAN_BYTES);
    int sentBytes =
        switch (check) {
          case NO_DATA -> 0;
          case ALL_DATA -> extent.bytes();
          default -> Math.min(extent.bytes(), BLOCK_BYTES);
        };
    request.require(request.offeredBytes() >= sentBytes, request.countField());
    return Plan.working(
        sentBytes,
        extent.piece(0).bytes(),
        (expected, scratch) ->
            Steps.inTurn(
                extent.pieces(), index -> verify(request, extent.piece(index), expected, scratch)));
  }

  static Plan compareAndWrite(Request request) {
    Extent extent = request.extent();
    int bytes = extent.bytes();
    request.require(request.offeredBytes() == 2L * bytes, 13);
    return Plan.working(
        2 * bytes,
        0,
        (both, _) ->
            request
                .medium()
                .compareAndWrite(
                    extent.offsetBytes(), both.slice(0, bytes), both.slice(bytes, bytes))
                .thenAccept(Comparisons::requireSame));
  }

  /** Reads, and writes the union if the blocks are still the same; else tries a few more times. */
  static Plan orWrite(Request request) {
    Extent extent = request.extent(MAX_TRANSFER_BYTES);
    int bytes = extent.bytes();
    request.require(request.offeredBytes() >= bytes, request.countField());
    var tries = new AtomicInteger();
    return Plan.working(
        bytes,
        2 * bytes,
        (bits, scratch) ->
            Steps.repeat(
                () -> {
                  if (tries.incrementAndGet() > MAX_OR_TRIES) {
                    throw Refusal.busy();
                  }
                  return tryOr(
                      request.medium(),
                      extent.offsetBytes(),
                      bits,
                      scratch.slice(0, bytes),
                      scratch.slice(bytes, bytes));
                }));
  }

  private static CompletableFuture<Boolean> tryOr(
      Medium medium, long offsetBytes, ByteBuffer bits, ByteBuffer old, ByteBuffer union) {
    return medium
        .read(offsetBytes, old)
        .thenCompose(
            _ -> {
              for (int at = 0; at < bits.limit(); at += Long.BYTES) {
                union.putLong(at, old.getLong(at) | bits.getLong(at));
              }
              return medium.compareAndWrite(offsetBytes, old, union);
            })
        .thenApply(difference -> difference >= 0);
  }

  /** Reads a piece, which checks its checksums, and compares it with repeats of what was sent. */
  private static CompletableFuture<?> verify(
      Request request, Extent piece, ByteBuffer expected, ByteBuffer scratch) {
    int stepBytes = expected.limit();
    return request
        .medium()
        .read(piece.offsetBytes(), scratch.slice(0, piece.bytes()))
        .thenRun(
            () -> {
              for (int at = 0; stepBytes > 0 && at < piece.bytes(); at += stepBytes) {
                requireSame(expected.mismatch(scratch.slice(at, stepBytes)));
              }
            });
  }

  private static void requireSame(int firstDifference) {
    if (firstDifference >= 0) {
      throw Refusal.miscompare(firstDifference);
    }
  }
}
