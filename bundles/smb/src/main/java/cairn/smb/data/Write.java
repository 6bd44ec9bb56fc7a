package cairn.smb.data;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileRequest;
import cairn.smb.call.Handler;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.FileClient;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;

/** WRITE: MS-SMB2 3.3.5.13. */
public record Write(Opens opens) implements Handler {
  private static final int STRUCTURE_SIZE = 17;
  private static final int WRITE_THROUGH = 0x1;

  @Override
  public CompletableFuture<?> serve(SmbRequest request) {
    ByteBuf body = request.body();
    Open open = opens.find(request, 16);
    ByteBuf data = request.slice(body.getUnsignedShortLE(2), body.getUnsignedIntLE(4));
    long offset = body.getLongLE(8);
    require(!open.isDirectory(), NtStatus.INVALID_DEVICE_REQUEST);
    open.requireAny(AccessMask.WRITE_DATA | AccessMask.APPEND_DATA);
    require(offset >= 0 && offset + data.readableBytes() >= 0, NtStatus.INVALID_PARAMETER);
    request.reply(STRUCTURE_SIZE, 0).writeShortLE(0).writeIntLE(data.readableBytes()).writeZero(8);
    if (!data.isReadable()) {
      return DONE;
    }
    boolean stable =
        (body.getIntLE(44) & WRITE_THROUGH) != 0 || (open.mode() & Open.WRITE_THROUGH) != 0;
    var write = new FileRequest.Write(open.file(), offset, data.nioBuffer(), stable);
    FileClient client = opens.client(request, open);
    if (open.hasAny(AccessMask.WRITE_DATA)) {
      return write(client, open, write);
    }
    return client
        .attributes(open.file())
        .thenCompose(
            file -> {
              require(offset >= file.sizeBytes(), NtStatus.ACCESS_DENIED);
              return write(client, open, write);
            });
  }

  private static CompletableFuture<Void> write(
      FileClient client, Open open, FileRequest.Write write) {
    return client
        .ask(write)
        .thenAccept(
            written -> {
              open.setPositionBytes(write.offsetBytes() + written.lengthBytes());
              if (write.stable()) {
                open.writes().changed(written.file().after());
              } else {
                open.writes().unstable(written);
              }
            });
  }
}
