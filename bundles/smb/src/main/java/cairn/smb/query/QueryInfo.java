package cairn.smb.query;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileRequest;
import cairn.smb.call.Handler;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.FileClient;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.security.Descriptors;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.concurrent.CompletableFuture;

/** QUERY_INFO: MS-SMB2 3.3.5.20. */
public record QueryInfo(Opens opens, Descriptors descriptors) implements Handler {
  private static final int FILE = 1;
  private static final int FILE_SYSTEM = 2;
  private static final int SECURITY = 3;
  private static final int QUOTA = 4;

  @Override
  public CompletableFuture<?> serve(SmbRequest request) {
    ByteBuf body = request.body();
    Open open = opens.find(request, 24);
    FileClient client = opens.client(request, open);
    int code = body.getUnsignedByte(3);
    int maxBytes = body.getIntLE(4);
    var output = new Output(request);
    var query = new Query(request, open, client, output.buffer(), maxBytes);
    CompletableFuture<?> written =
        switch (body.getByte(2)) {
          case FILE -> new FileInformation(query, opens.locks()).write(code);
          case FILE_SYSTEM -> VolumeInformation.write(query, code);
          case SECURITY -> security(query, body.getIntLE(16));
          case QUOTA -> throw new SmbException(NtStatus.NOT_SUPPORTED);
          default -> throw new SmbException(NtStatus.INVALID_PARAMETER);
        };
    return written.thenRun(() -> output.finish(maxBytes));
  }

  /** A descriptor is never cut short: the client is told how much room it needs. */
  private CompletableFuture<?> security(Query query, int parts) {
    query.open().requireAll(Descriptors.accessToRead(parts));
    return query
        .client()
        .granted(AccessMask.READ_ACL)
        .ask(new FileRequest.GetAcl(query.open().file()))
        .thenAccept(
            security -> {
              ByteBuf descriptor = descriptors.describe(security, parts).encode();
              if (descriptor.readableBytes() > query.maxBytes()) {
                ByteBuf needed = Unpooled.buffer().writeIntLE(descriptor.readableBytes());
                throw new SmbException(NtStatus.BUFFER_TOO_SMALL, ByteBufUtil.getBytes(needed));
              }
              query.out().writeBytes(descriptor);
            });
  }
}
