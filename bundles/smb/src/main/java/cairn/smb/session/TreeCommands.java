package cairn.smb.session;

import cairn.api.fs.Caller;
import cairn.api.fs.FileRequest;
import cairn.smb.call.Handler;
import cairn.smb.call.Lifecycle;
import cairn.smb.share.Share;
import cairn.smb.share.Shares;
import cairn.smb.wire.Dialect;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** TREE_CONNECT and TREE_DISCONNECT: MS-SMB2 3.3.5.7 and 3.3.5.8. */
public final class TreeCommands {
  private static final Pattern PATH = Pattern.compile("(?:\\\\\\\\[^\\\\]*\\\\)?([^\\\\]+)");
  private static final int DISK = 1;
  private static final int PIPE = 2;
  private static final int NO_CACHING = 0x30;
  private static final int ENCRYPT_DATA = 0x8000;

  private TreeCommands() {}

  public static CompletableFuture<?> connect(SetupRequest request) {
    Session session = request.session();
    Connection connection = request.connection();
    if (connection.dialect() == Dialect.SMB_3_1_1 && !session.isGuest() && !request.isProtected()) {
      connection.disconnect("its TREE_CONNECT is not signed");
      throw new SmbException(NtStatus.ACCESS_DENIED);
    }
    String name = shareName(request);
    if (name.equalsIgnoreCase(Share.PIPES)) {
      reply(request, session.connect(null), PIPE, NO_CACHING);
      return Handler.DONE;
    }
    Shares shares = connection.server().shares();
    List<Share> named = shares.named(name);
    SmbException.require(named.size() == 1, NtStatus.BAD_NETWORK_NAME);
    Share share = named.getFirst();
    boolean encrypt = share.has(Share.Flag.ENCRYPT);
    SmbException.require(!session.isGuest() || share.has(Share.Flag.GUEST), NtStatus.ACCESS_DENIED);
    SmbException.require(!encrypt || session.sealer() != null, NtStatus.ACCESS_DENIED);
    return request
        .onLoop(
            connection
                .server()
                .files()
                .submit(Caller.SYSTEM, new FileRequest.GetAttributes(share.root())))
        .handle(
            (_, failure) -> {
              SmbException.require(
                  failure == null && shares.named(name).equals(named), NtStatus.BAD_NETWORK_NAME);
              return reply(request, session.connect(share), DISK, encrypt ? ENCRYPT_DATA : 0);
            });
  }

  public static CompletableFuture<?> disconnect(SetupRequest request) {
    return request
        .session()
        .disconnect(request.tree(), Lifecycle.Ending.TREE_DISCONNECT)
        .thenRunAsync(() -> request.reply(4, 0).writeShort(0), request.connection());
  }

  private static String shareName(SetupRequest request) {
    ByteBuf body = request.body();
    ByteBuf text = request.slice(body.getUnsignedShortLE(4), body.getUnsignedShortLE(6));
    // Some clients count a terminator.
    Matcher path = PATH.matcher(text.toString(StandardCharsets.UTF_16LE).replaceFirst("\0$", ""));
    SmbException.require(path.matches(), NtStatus.BAD_NETWORK_NAME);
    return path.group(1);
  }

  private static ByteBuf reply(SetupRequest request, Tree tree, int type, int flags) {
    request.answerFor(tree);
    return request
        .reply(16, 0)
        .writeShortLE(type)
        .writeIntLE(flags)
        .writeInt(0)
        .writeIntLE(tree.maximalAccess());
  }
}
