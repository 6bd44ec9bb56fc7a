package cairn.smb.create;

import cairn.smb.call.Handler;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.open.Versions;
import cairn.smb.security.Descriptors;
import java.util.concurrent.CompletableFuture;

/** CREATE: MS-SMB2 3.3.5.9. */
public final class Create implements Handler {
  /** What every CREATE works with. */
  record Tools(
      Opens opens,
      Versions versions,
      Descriptors descriptors,
      CachingContexts caching,
      Births births) {}

  private final Tools tools;

  public Create(Opens opens, Versions versions, Descriptors descriptors, CachingContexts caching) {
    tools = new Tools(opens, versions, descriptors, caching, new Births());
  }

  @Override
  public CompletableFuture<?> serve(SmbRequest request) {
    var create = new CreateRequest(request);
    return request
        .onLoop(tools.caching().beforeReconnect(request, create))
        .thenCompose(_ -> serve(request, create));
  }

  private CompletableFuture<Void> serve(SmbRequest request, CreateRequest create) {
    var reply = new CreateReply();
    Open reconnected = tools.caching().reconnect(request, create, reply);
    if (reconnected != null) {
      return answer(request, reply, reconnected);
    }
    AppleExtension.answer(request, create, reply);
    var opening = new Opening(tools, request, create, reply);
    return opening
        .open()
        .thenCompose(
            open ->
                opening
                    .prepare(open)
                    .thenCompose(_ -> answer(request, reply, open))
                    .exceptionallyCompose(failure -> tools.opens().abandon(open, failure)));
  }

  private CompletableFuture<Void> answer(SmbRequest request, CreateReply reply, Open open) {
    return tools
        .opens()
        .client(request)
        .attributes(open.file())
        .thenAccept(file -> reply.write(request, open, file));
  }
}
