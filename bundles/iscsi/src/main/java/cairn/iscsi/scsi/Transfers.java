package cairn.iscsi.scsi;

import static cairn.iscsi.scsi.Medium.MAX_TRANSFER_BYTES;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/** READ, WRITE and their kin (SBC-3). Every write is durable and atomic, so FUA adds nothing. */
final class Transfers {
  private Transfers() {}

  static Plan read(Request request) {
    Extent extent = request.extent(MAX_TRANSFER_BYTES);
    return new Plan(
        0,
        extent.bytes(),
        0,
        (into, _) ->
            request.medium().read(extent.offsetBytes(), into).thenApply(_ -> extent.bytes()));
  }

  static Plan write(Request request) {
    Extent extent = request.extent(MAX_TRANSFER_BYTES);
    return Plan.working(extent.bytes(), 0, (data, _) -> store(request, extent, data));
  }

  static Plan writeAtomic(Request request) {
    Plan plan = write(request);
    request.require(request.offeredBytes() >= plan.dataOutBytes(), 12);
    return plan;
  }

  /** The blocks are read back, but not compared: another initiator may have written since. */
  static Plan writeAndVerify(Request request) {
    Extent extent = request.extent(MAX_TRANSFER_BYTES);
    return Plan.working(
        extent.bytes(),
        0,
        (data, _) ->
            store(request, extent, data)
                .thenCompose(_ -> request.medium().read(extent.offsetBytes(), data)));
  }

  /** PRE-FETCH is a hint, and the file system reads ahead by itself. */
  static Plan checkRange(Request request) {
    request.extent();
    return Plan.nothing();
  }

  /** There is nothing to flush, but a unit that cannot be reached does not claim success. */
  static Plan synchronize(Request request) {
    request.extent();
    return Plan.awaiting(request.medium()::probe);
  }

  /** If less was sent than the CDB says, that much is written, and the transport reports it. */
  private static CompletableFuture<?> store(Request request, Extent extent, ByteBuffer data) {
    Request.require(
        data.limit() % Medium.BLOCK_BYTES == 0, Sense.INVALID_FIELD_IN_INFORMATION_UNIT);
    return data.limit() == 0 ? Steps.DONE : request.medium().write(extent.offsetBytes(), data);
  }
}
