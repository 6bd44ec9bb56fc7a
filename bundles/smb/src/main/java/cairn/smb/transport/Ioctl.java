package cairn.smb.transport;

import cairn.smb.call.Control;
import cairn.smb.call.ControlHandler;
import cairn.smb.session.Negotiate;
import cairn.smb.wire.Header;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.concurrent.CompletableFuture;

/** IOCTL, which hands its arguments to the handler of their control code: MS-SMB2 3.3.5.15. */
final class Ioctl {
  private static final int IS_FSCTL = 1;
  private static final int DFS_GET_REFERRALS = 0x6_0194;
  private static final int DFS_GET_REFERRALS_EX = 0x6_01b0;
  private static final int QUERY_NETWORK_INTERFACE_INFO = 0x14_01fc;
  private static final int VALIDATE_NEGOTIATE_INFO = 0x14_0204;
  private static final int OUTPUT_OFFSET = Header.BYTES + 48;

  private Ioctl() {}

  static CompletableFuture<?> serve(Request request) {
    ByteBuf body = request.body();
    SmbException.require(body.getIntLE(48) == IS_FSCTL, NtStatus.NOT_SUPPORTED);
    ByteBuf input = request.slice(body.getUnsignedIntLE(24), body.getUnsignedIntLE(28));
    var control =
        new Control(
            body.getIntLE(4), request.fileId(8), input, Unpooled.buffer(), body.getIntLE(44));
    return request.onLoop(start(request, control)).thenRun(() -> reply(request, control));
  }

  private static CompletableFuture<?> start(Request request, Control control) {
    return switch (control.code()) {
      case VALIDATE_NEGOTIATE_INFO -> Negotiate.validate(request, control);
      case DFS_GET_REFERRALS, DFS_GET_REFERRALS_EX ->
          throw new SmbException(NtStatus.FS_DRIVER_REQUIRED);
      case QUERY_NETWORK_INTERFACE_INFO -> throw new SmbException(NtStatus.NOT_SUPPORTED);
      default -> {
        ControlHandler handler = request.tree().handlers().controlHandler(control.code());
        if (handler == null) {
          throw new SmbException(NtStatus.INVALID_DEVICE_REQUEST);
        }
        yield handler.serve(request, control);
      }
    };
  }

  private static void reply(Request request, Control control) {
    int bytes = Math.min(control.output().readableBytes(), control.maxOutputBytes());
    if (bytes < control.output().readableBytes()) {
      request.status(NtStatus.BUFFER_OVERFLOW);
    }
    ByteBuf out = request.reply(49, bytes).writeShort(0).writeIntLE(control.code());
    control.file().writeTo(out);
    out.writeIntLE(OUTPUT_OFFSET)
        .writeInt(0)
        .writeIntLE(OUTPUT_OFFSET)
        .writeIntLE(bytes)
        .writeLong(0);
    out.writeBytes(control.output(), bytes);
  }
}
