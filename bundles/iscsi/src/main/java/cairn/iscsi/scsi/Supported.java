package cairn.iscsi.scsi;

import java.nio.ByteBuffer;
import java.util.Optional;

/** REPORT SUPPORTED OPERATION CODES, and TASK MANAGEMENT FUNCTIONS (SPC-4). */
final class Supported {
  private static final int ALL = 0;
  private static final int BY_CODE = 1;
  private static final int BY_SERVICE_ACTION = 2;
  private static final int BY_EITHER = 3;
  private static final int RCTD = 0x80;
  private static final int DESCRIPTOR_BYTES = 8;
  private static final int TIMEOUTS_BYTES = 12;
  private static final short NOT_SUPPORTED = 1;
  private static final short AS_IN_THE_STANDARD = 3;

  /** ABORT TASK, ABORT TASK SET, CLEAR TASK SET, LOGICAL UNIT RESET and TARGET RESET. */
  private static final byte FUNCTIONS = (byte) 0xda;

  private Supported() {}

  static Plan operations(Request request) {
    int options = request.byteAt(2) & 0x07;
    int code = request.byteAt(3);
    boolean hasActions = Operation.hasServiceActions(code);
    request.require(options <= BY_EITHER, 2);
    request.require(options != BY_CODE || !hasActions, 2);
    request.require(
        options != BY_SERVICE_ACTION || hasActions || Operation.withCode(code).isEmpty(), 2);
    return Plan.reply(
        request.intAt(6), () -> options == ALL ? all(request.has(2, RCTD)) : one(request, options));
  }

  static Plan taskManagement(Request request) {
    request.require(request.intAt(6) >= 4, 6);
    int bytes = request.has(2, 0x80) ? 16 : 4;
    return Plan.reply(
        request.intAt(6),
        () -> ByteBuffer.allocate(bytes).put(0, FUNCTIONS).put(3, (byte) (bytes - 4)));
  }

  private static ByteBuffer all(boolean withTimeouts) {
    Operation[] operations = Operation.values();
    var data = ByteBuffer.allocate(4 + operations.length * (DESCRIPTOR_BYTES + TIMEOUTS_BYTES));
    data.position(4);
    for (Operation operation : operations) {
      int flags = (withTimeouts ? 2 : 0) | (Operation.hasServiceActions(operation.code()) ? 1 : 0);
      data.putInt(operation.code() << 24 | operation.serviceAction());
      data.putShort((short) flags).putShort((short) operation.usage().length);
      if (withTimeouts) {
        putTimeouts(data);
      }
    }
    return data.putInt(0, data.position() - 4).flip();
  }

  private static ByteBuffer one(Request request, int options) {
    Optional<Operation> found =
        Operation.withCode(request.byteAt(3)).stream()
            .filter(each -> options == BY_CODE || each.serviceAction() == request.shortAt(4))
            .findFirst();
    if (found.isEmpty()) {
      return ByteBuffer.allocate(4).putShort(NOT_SUPPORTED);
    }
    byte[] usage = found.get().usage();
    var data = ByteBuffer.allocate(4 + usage.length + TIMEOUTS_BYTES);
    data.putShort((short) (AS_IN_THE_STANDARD | request.byteAt(2) & RCTD));
    data.putShort((short) usage.length).put(usage);
    if (request.has(2, RCTD)) {
      putTimeouts(data);
    }
    return data.flip();
  }

  /** Zeros say that no time is promised. */
  private static void putTimeouts(ByteBuffer data) {
    data.putShort((short) (TIMEOUTS_BYTES - 2)).put(new byte[TIMEOUTS_BYTES - 2]);
  }
}
