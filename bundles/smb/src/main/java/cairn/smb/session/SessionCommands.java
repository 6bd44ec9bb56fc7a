package cairn.smb.session;

import cairn.smb.auth.Authentication;
import cairn.smb.auth.Proof;
import cairn.smb.call.Handler;
import cairn.smb.call.Lifecycle;
import cairn.smb.wire.Dialect;
import cairn.smb.wire.Header;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.util.concurrent.CompletableFuture;

/** SESSION_SETUP, LOGOFF and ECHO: MS-SMB2 3.3.5.5, 3.3.5.6 and 3.3.5.17. */
public final class SessionCommands {
  private static final int BINDING = 0x1;
  private static final int IS_GUEST = 0x1;
  private static final int IS_NULL = 0x2;
  private static final int TOKEN_OFFSET = 72;

  private SessionCommands() {}

  /** A token that is refused ends its session, even one that had logged in before. */
  public static CompletableFuture<?> setUp(SetupRequest request) {
    ByteBuf body = request.body();
    Connection connection = request.connection();
    boolean binding =
        connection.dialect().atLeast(Dialect.SMB_3_0) && (body.getByte(2) & BINDING) != 0;
    SmbException.require(!binding, NtStatus.REQUEST_NOT_ACCEPTED);
    byte[] token =
        ByteBufUtil.getBytes(
            request.slice(body.getUnsignedShortLE(12), body.getUnsignedShortLE(14)));
    Session named = request.namedSession();
    SmbException.require(
        named != null || request.message().getLongLE(Header.SESSION_ID) == 0,
        NtStatus.USER_SESSION_DELETED);
    Session session = named != null ? named : connection.newSession();
    request.answerFor(session);
    session.addToHash(request.message());
    return Handler.DONE
        .thenCompose(_ -> session.accept(token))
        .thenCompose(step -> answer(request, session, step))
        .whenCompleteAsync(
            (_, failure) -> {
              if (failure != null) {
                session.end(Lifecycle.Ending.LOGOFF);
              }
            },
            connection);
  }

  public static CompletableFuture<?> logOff(SetupRequest request) {
    return request
        .session()
        .end(Lifecycle.Ending.LOGOFF)
        .thenRunAsync(() -> echo(request), request.connection());
  }

  public static CompletableFuture<?> echo(SetupRequest request) {
    request.reply(4, 0).writeShort(0);
    return Handler.DONE;
  }

  private static CompletableFuture<?> answer(
      SetupRequest request, Session session, Authentication.Step step) {
    Proof proof = step.proof();
    int flags = proof == null || proof.user() != null ? 0 : proof.anonymous() ? IS_NULL : IS_GUEST;
    ByteBuf out = request.reply(9, step.token().length).writeShortLE(flags);
    out.writeShortLE(TOKEN_OFFSET).writeShortLE(step.token().length).writeBytes(step.token());
    if (proof == null) {
      request.status(NtStatus.MORE_PROCESSING_REQUIRED);
      request.beforeSending(session::addToHash);
      return Handler.DONE;
    }
    Connection connection = request.connection();
    if (proof.user() == null) {
      boolean welcome =
          connection.server().shares().admitGuests() && !connection.terms().signingRequired();
      SmbException.require(welcome, NtStatus.LOGON_FAILURE);
    }
    session.loggedIn(
        proof, (request.body().getByte(3) & Terms.SIGNING_REQUIRED) != 0, request.isProtected());
    if (session.requiresSigning() || connection.dialect().atLeast(Dialect.SMB_3_0)) {
      request.signReply();
    }
    return endPrevious(session, request.body().getLongLE(16));
  }

  /** A client that has lost its connection names its old session, whose opens are in its way. */
  private static CompletableFuture<?> endPrevious(Session session, long previousId) {
    Session previous = session.connection().server().sessions().find(previousId);
    if (previous == null
        || previous == session
        || session.isGuest()
        || !previous.userName().equals(session.userName())) {
      return Handler.DONE;
    }
    return previous.connection().later(() -> previous.end(Lifecycle.Ending.CONNECTION_LOST));
  }
}
