package cairn.smb.data;

import cairn.api.fs.AccessMask;
import cairn.smb.call.Handler;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import java.util.concurrent.CompletableFuture;

/** FLUSH: MS-SMB2 3.3.5.11. Changes to a directory are durable before their own replies. */
public record Flush(Opens opens) implements Handler {
  private static final int STRUCTURE_SIZE = 4;

  @Override
  public CompletableFuture<?> serve(SmbRequest request) {
    Open open = opens.find(request, 8);
    open.requireAny(AccessMask.WRITE_DATA | AccessMask.APPEND_DATA);
    request.reply(STRUCTURE_SIZE, 0).writeShortLE(0);
    return open.isDirectory() ? DONE : open.writes().flush(opens.client(request, open));
  }
}
