package cairn.smb.data;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileRequest;
import cairn.smb.call.Handler;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;

/** READ: MS-SMB2 3.3.5.12. The file system reads straight into the reply. */
public record Read(Opens opens) implements Handler {
  private static final int STRUCTURE_SIZE = 17;
  private static final int DATA_OFFSET = SmbRequest.HEADER_BYTES + 16;

  @Override
  public CompletableFuture<?> serve(SmbRequest request) {
    ByteBuf body = request.body();
    Open open = opens.find(request, 16);
    int length = body.getIntLE(4);
    long offset = body.getLongLE(8);
    long minimum = Math.max(body.getUnsignedIntLE(32), Math.min(length, 1));
    require(!open.isDirectory(), NtStatus.INVALID_DEVICE_REQUEST);
    open.requireAny(AccessMask.READ_DATA | AccessMask.EXECUTE);
    require(offset >= 0 && offset + length >= 0, NtStatus.INVALID_PARAMETER);
    ByteBuf out = request.reply(STRUCTURE_SIZE, length);
    out.writeShortLE(DATA_OFFSET).writeZero(3 * Integer.BYTES).ensureWritable(length);
    return opens
        .client(request, open)
        .granted(AccessMask.READ_DATA)
        .ask(new FileRequest.Read(open.file(), offset, out.nioBuffer(DATA_OFFSET, length)))
        .thenAccept(
            data -> {
              require(data.lengthBytes() >= minimum, NtStatus.END_OF_FILE);
              open.setPositionBytes(offset + data.lengthBytes());
              out.setIntLE(SmbRequest.HEADER_BYTES + 4, data.lengthBytes());
              out.writerIndex(DATA_OFFSET + data.lengthBytes());
            });
  }
}
