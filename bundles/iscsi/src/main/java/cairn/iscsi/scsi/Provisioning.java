package cairn.iscsi.scsi;

import static cairn.iscsi.scsi.Medium.BLOCK_BYTES;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** UNMAP, WRITE SAME and GET LBA STATUS (SBC-3). */
final class Provisioning {
  static final int MAX_UNMAP_BLOCKS = 1 << 20;
  static final int MAX_UNMAP_DESCRIPTORS = 64;
  static final int MAX_WRITE_SAME_BYTES = 16 << 20;

  private static final int HEADER_BYTES = 8;
  private static final int DESCRIPTOR_BYTES = 16;
  private static final int MAX_STATUS_DESCRIPTORS = 64;

  /** Whole physical blocks, and few enough that no initiator takes the count for negative. */
  private static final long MAX_RUN_BYTES = (1L << 30) * BLOCK_BYTES;

  private static final int UNMAP = 0x08;
  private static final int NDOB = 0x01;
  private static final ByteBuffer ZEROS = ByteBuffer.allocate(BLOCK_BYTES).asReadOnlyBuffer();

  private Provisioning() {}

  static Plan unmap(Request request) {
    int listBytes = request.shortAt(7);
    if (listBytes == 0) {
      return Plan.nothing();
    }
    Medium medium = request.medium();
    return Plan.working(
        listBytes,
        0,
        (list, _) ->
            CompletableFuture.allOf(
                extents(medium, list).stream()
                    .filter(extent -> extent.lengthBytes() > 0)
                    .map(extent -> medium.unmap(extent.offsetBytes(), extent.lengthBytes()))
                    .toArray(CompletableFuture<?>[]::new)));
  }

  /** Unmapped blocks read as zeros, so any other pattern is written even if UNMAP is set. */
  static Plan writeSame(Request request) {
    Extent extent = request.extent(MAX_WRITE_SAME_BYTES);
    request.require(extent.lengthBytes() > 0, request.countField());
    int sentBytes = request.has(1, NDOB) ? 0 : BLOCK_BYTES;
    Request.require(request.offeredBytes() == sentBytes, Sense.INVALID_FIELD_IN_INFORMATION_UNIT);
    Medium medium = request.medium();
    return Plan.working(
        sentBytes,
        extent.piece(0).bytes(),
        (sent, scratch) -> {
          ByteBuffer pattern = sentBytes == 0 ? ZEROS : sent;
          if (request.has(1, UNMAP) && pattern.equals(ZEROS)) {
            return medium.unmap(extent.offsetBytes(), extent.lengthBytes());
          }
          for (int at = 0; at < scratch.limit(); at += BLOCK_BYTES) {
            scratch.put(at, pattern, 0, BLOCK_BYTES);
          }
          return Steps.inTurn(
              extent.pieces(),
              index -> {
                Extent piece = extent.piece(index);
                return medium.write(piece.offsetBytes(), scratch.slice(0, piece.bytes()));
              });
        });
  }

  static Plan status(Request request) {
    Medium medium = request.medium();
    long startBytes = Extent.on(medium, request.cdb().getLong(2), 1).offsetBytes();
    return Plan.replyLater(
        request.intAt(10),
        roomBytes -> {
          int count =
              Math.clamp((roomBytes - HEADER_BYTES) / DESCRIPTOR_BYTES, 1, MAX_STATUS_DESCRIPTORS);
          var runs = new Runs(medium, startBytes, count);
          return Steps.repeat(runs::addNext).thenApply(_ -> runs.finish());
        });
  }

  /** All are checked before any is unmapped. */
  private static List<Extent> extents(Medium medium, ByteBuffer list) {
    Request.require(list.limit() >= HEADER_BYTES, Sense.PARAMETER_LIST_LENGTH_ERROR);
    int count = Math.min(list.getShort(2) & 0xffff, list.limit() - HEADER_BYTES) / DESCRIPTOR_BYTES;
    Request.require(count <= MAX_UNMAP_DESCRIPTORS, Sense.INVALID_FIELD_IN_PARAMETER_LIST);
    List<Extent> extents = new ArrayList<>();
    long totalBlocks = 0;
    for (int at = HEADER_BYTES; extents.size() < count; at += DESCRIPTOR_BYTES) {
      long blocks = Integer.toUnsignedLong(list.getInt(at + 8));
      extents.add(Extent.on(medium, list.getLong(at), blocks));
      totalBlocks += blocks;
    }
    Request.require(totalBlocks <= MAX_UNMAP_BLOCKS, Sense.INVALID_FIELD_IN_PARAMETER_LIST);
    return extents;
  }

  /** Collects LBA status descriptors, by seeking for a hole and for data in turn. */
  private static final class Runs {
    private final Medium medium;
    private final long sizeBytes;
    private final ByteBuffer data;
    private long offsetBytes;
    private boolean mapped = true;

    Runs(Medium medium, long offsetBytes, int count) {
      this.medium = medium;
      this.offsetBytes = offsetBytes;
      sizeBytes = medium.sizeBytes();
      data = ByteBuffer.allocate(HEADER_BYTES + count * DESCRIPTOR_BYTES).position(HEADER_BYTES);
    }

    CompletableFuture<Boolean> addNext() {
      return medium.seek(offsetBytes, mapped).thenApply(this::addUpTo);
    }

    ByteBuffer finish() {
      return data.putInt(0, data.position() - 4).flip();
    }

    private boolean addUpTo(long foundBytes) {
      long endBytes = Math.min(Math.min(foundBytes, sizeBytes), offsetBytes + MAX_RUN_BYTES);
      if (endBytes > offsetBytes) {
        data.putLong(offsetBytes / BLOCK_BYTES);
        data.putInt((int) ((endBytes - offsetBytes) / BLOCK_BYTES)).putInt(mapped ? 0 : 1 << 24);
        offsetBytes = endBytes;
      }
      mapped = !mapped;
      return data.hasRemaining() && offsetBytes < Math.min(sizeBytes, medium.sizeBytes());
    }
  }
}
