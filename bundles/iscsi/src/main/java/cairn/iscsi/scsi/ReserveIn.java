package cairn.iscsi.scsi;

import java.nio.ByteBuffer;
import java.util.function.BiConsumer;

/** PERSISTENT RESERVE IN (SPC-4). */
final class ReserveIn {
  private static final int HEADER_BYTES = 8;

  /** A full status descriptor, with the longest TransportID. */
  private static final int MAX_DESCRIPTOR_BYTES = 24 + 256;

  /** CRH, ATP_C and PTPL_C; then TMV, ALLOW COMMANDS 011b and PTPL_A; then all six types. */
  private static final long CAPABILITIES = 0x0008_15_b1_ea01_0000L;

  private ReserveIn() {}

  static Plan keys(Request request) {
    return list(request, (state, into) -> state.keys().values().forEach(into::putLong));
  }

  static Plan reservation(Request request) {
    return list(
        request,
        (state, into) -> {
          if (state.type() != null) {
            into.putLong(state.keys().getOrDefault(state.holder(), 0L));
            into.putInt(0).putShort(state.type().code()).putShort((short) 0);
          }
        });
  }

  static Plan capabilities(Request request) {
    return Plan.reply(
        request.shortAt(7),
        () -> {
          request.unit().persistent();
          return ByteBuffer.allocate(Long.BYTES).putLong(CAPABILITIES);
        });
  }

  static Plan fullStatus(Request request) {
    return list(
        request,
        (state, into) ->
            state
                .keys()
                .forEach(
                    (port, key) -> {
                      boolean holds = state.isHeldBy(port);
                      byte[] id = request.nexus().port().transportId(port);
                      into.putLong(key).putInt(0).put((byte) (holds ? 1 : 0));
                      into.put(holds && state.type() != null ? state.type().code() : 0);
                      into.putInt(0).putShort(Inquiry.RELATIVE_PORT).putInt(id.length).put(id);
                    }));
  }

  private static Plan list(Request request, BiConsumer<Reservations, ByteBuffer> body) {
    return Plan.reply(
        request.shortAt(7),
        () -> {
          Reservations state = request.unit().persistent();
          var data = ByteBuffer.allocate(HEADER_BYTES + state.keys().size() * MAX_DESCRIPTOR_BYTES);
          body.accept(state, data.putInt(state.generation()).putInt(0));
          return data.putInt(4, data.position() - HEADER_BYTES).flip();
        });
  }
}
