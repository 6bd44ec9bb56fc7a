package cairn.iscsi.scsi;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.LongFunction;

/** The short commands about a unit as a whole. */
final class UnitCommands {
  /** Eight logical blocks in a physical one. */
  private static final byte PHYSICAL_EXPONENT = 3;

  /** LBPME and LBPRZ: blocks can be unmapped, and then read as zeros. */
  private static final byte PROVISIONING = (byte) 0xc0;

  private static final int WELL_KNOWN_ONLY = 1;
  private static final int ALL_UNITS = 2;

  private UnitCommands() {}

  static Plan testReady(Request request) {
    return Plan.awaiting(request.medium()::probe);
  }

  static Plan requestSense(Request request) {
    return Plan.reply(
        request.byteAt(4),
        () -> {
          Sense pending =
              request.attached() == null
                  ? Sense.LOGICAL_UNIT_NOT_SUPPORTED
                  : request.attachment().takeAttention();
          Sense sense = pending == null ? Sense.NONE : pending;
          return ByteBuffer.wrap(sense.refusal().senseData(request.has(1, 0x01)));
        });
  }

  static Plan reserve(Request request) {
    return changeReserver(request, true);
  }

  static Plan release(Request request) {
    return changeReserver(request, false);
  }

  /** Hosts share the unit, so one that stops it leaves it running. It has no medium to eject. */
  static Plan startOrStop(Request request) {
    request.require(request.has(4, 0xf0) || !request.has(4, 0x02), 4);
    return Plan.nothing();
  }

  static Plan capacity10(Request request) {
    return capacity(
        request,
        8,
        lastLba ->
            ByteBuffer.allocate(8)
                .putInt((int) Math.min(lastLba, 0xffffffffL))
                .putInt(Medium.BLOCK_BYTES));
  }

  static Plan capacity16(Request request) {
    return capacity(
        request,
        request.intAt(10),
        lastLba ->
            ByteBuffer.allocate(32)
                .putLong(lastLba)
                .putInt(Medium.BLOCK_BYTES)
                .put(13, PHYSICAL_EXPONENT)
                .put(14, PROVISIONING));
  }

  /** READ DEFECT DATA: the lists that are asked for are valid, and empty. */
  static Plan defects(Request request) {
    return request.length() == 10
        ? Plan.reply(request.shortAt(7), () -> ByteBuffer.allocate(4).put(1, request.cdb().get(2)))
        : Plan.reply(request.intAt(6), () -> ByteBuffer.allocate(8).put(1, request.cdb().get(1)));
  }

  static Plan reportLuns(Request request) {
    int selection = request.byteAt(2);
    request.require(selection <= ALL_UNITS, 2);
    return Plan.reply(
        request.intAt(6),
        () -> {
          Nexus nexus = request.nexus();
          List<Integer> luns =
              selection == WELL_KNOWN_ONLY
                  ? List.of()
                  : nexus.units().keySet().stream().sorted().toList();
          nexus.attachments().forEach(each -> each.withdraw(Sense.REPORTED_LUNS_CHANGED));
          var data = ByteBuffer.allocate(8 + 8 * luns.size()).putInt(8 * luns.size()).putInt(0);
          luns.forEach(lun -> data.putLong(Nexus.address(lun)));
          return data;
        });
  }

  private static Plan changeReserver(Request request, boolean wanted) {
    Runnable fence = request.fence();
    return Plan.awaiting(() -> request.unit().reserve(request.attachment(), fence, wanted));
  }

  private static Plan capacity(
      Request request, long allocationBytes, LongFunction<ByteBuffer> ofLastLba) {
    Medium medium = request.medium();
    return Plan.replyLater(
        allocationBytes,
        _ ->
            medium
                .probe()
                .thenApply(_ -> ofLastLba.apply(medium.sizeBytes() / Medium.BLOCK_BYTES - 1)));
  }
}
