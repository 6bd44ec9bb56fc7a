package cairn.smb.data;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.smb.call.Handler;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.FileClient;
import cairn.smb.open.FileFacts;
import cairn.smb.open.Futures;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;

/** CLOSE: MS-SMB2 3.3.5.10. */
public record Close(Opens opens) implements Handler {
  private static final int STRUCTURE_SIZE = 60;
  private static final int WITH_ATTRIBUTES = 0x1;

  @Override
  public CompletableFuture<?> serve(SmbRequest request) {
    Open open = opens.find(request, 8);
    request.reply(STRUCTURE_SIZE, 0).writeZero(STRUCTURE_SIZE - Short.BYTES);
    if ((request.body().getShortLE(2) & WITH_ATTRIBUTES) == 0) {
      return opens.close(open);
    }
    FileClient client = opens.client(request);
    return opens.close(
        open,
        () ->
            Futures.unless(client.attributes(open.file()), FileError.STALE)
                .thenAcceptAsync(
                    found -> found.ifPresent(file -> describe(request, open, file)),
                    request.connection()));
  }

  private static void describe(SmbRequest request, Open open, Attributes file) {
    ByteBuf out = request.reply(STRUCTURE_SIZE, 0).writeShortLE(WITH_ATTRIBUTES).writeIntLE(0);
    FileFacts.writeSummary(out, open, file);
  }
}
