package cairn.smb.transport;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.FileException;
import cairn.smb.call.Handler;
import cairn.smb.crypto.Signer;
import cairn.smb.session.Negotiate;
import cairn.smb.session.Session;
import cairn.smb.session.SessionCommands;
import cairn.smb.session.Tree;
import cairn.smb.session.TreeCommands;
import cairn.smb.wire.Header;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbCommand;
import cairn.smb.wire.SmbException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks a request as MS-SMB2 3.3.5.2 says, and hands it to its command. */
final class Dispatcher {
  private static final Logger LOG = LoggerFactory.getLogger(Dispatcher.class);

  private Dispatcher() {}

  /** Never throws: a refusal is in the future. */
  static CompletableFuture<?> serve(Request request) {
    try {
      return dispatch(request);
    } catch (RuntimeException | OutOfMemoryError failure) {
      return CompletableFuture.failedFuture(failure);
    }
  }

  /** What a handler's failure tells the client. */
  static SmbException refusal(Request request, Throwable failure) {
    return switch (failure) {
      case CompletionException _ when failure.getCause() instanceof Throwable cause ->
          refusal(request, cause);
      case SmbException refused -> refused;
      case FileException refused -> new SmbException(NtStatus.of(refused.error()));
      case CancellationException _ -> new SmbException(NtStatus.CANCELLED);
      case IndexOutOfBoundsException _ -> {
        LOG.debug("A request from {} is too short", request.connection().client(), failure);
        yield new SmbException(NtStatus.INVALID_PARAMETER);
      }
      default -> {
        LOG.error("Failed to serve {}", request.connection().client(), failure);
        yield new SmbException(NtStatus.INTERNAL_ERROR);
      }
    };
  }

  private static CompletableFuture<?> dispatch(Request request) {
    Session session = request.findSession();
    checkProtection(request, session);
    require(request.isWellFormed(), NtStatus.INVALID_PARAMETER);
    return switch (request.command()) {
      case NEGOTIATE -> Negotiate.serve(request);
      case SESSION_SETUP -> SessionCommands.setUp(request);
      case ECHO -> SessionCommands.echo(request);
      case LOGOFF -> {
        require(session != null, NtStatus.USER_SESSION_DELETED);
        yield SessionCommands.logOff(request);
      }
      default -> {
        require(session != null && session.isValid(), NtStatus.USER_SESSION_DELETED);
        yield request.is(SmbCommand.TREE_CONNECT)
            ? TreeCommands.connect(request)
            : dispatchToTree(request);
      }
    };
  }

  private static void checkProtection(Request request, @Nullable Session session) {
    Session sealedBy = request.compound().sealedBy();
    boolean signed = request.hasFlag(Header.SIGNED);
    if (sealedBy != null) {
      require(session == null || session == sealedBy, NtStatus.ACCESS_DENIED);
    } else if (session == null) {
      require(
          !signed,
          request.is(SmbCommand.NEGOTIATE)
              ? NtStatus.INVALID_PARAMETER
              : NtStatus.USER_SESSION_DELETED);
    } else if (session.signer() instanceof Signer signer && (signed || session.requiresSigning())) {
      request.signReply();
      require(signed && signer.verify(request.message()), NtStatus.ACCESS_DENIED);
    }
  }

  private static CompletableFuture<?> dispatchToTree(Request request) {
    Tree tree = request.findTree();
    boolean sealed = request.compound().sealedBy() != null;
    require(request.mayReach(tree), NtStatus.ACCESS_DENIED);
    if (request.is(SmbCommand.TREE_DISCONNECT)) {
      return TreeCommands.disconnect(request);
    }
    require(tree.admitsSession() || request.is(SmbCommand.CLOSE), NtStatus.ACCESS_DENIED);
    tree.session().noteProtection(request.hasFlag(Header.SIGNED), sealed);
    request.inheritFile();
    Payload payload = Payload.of(request.command(), request.body());
    require(
        payload.fits(request.connection().dialect(), request.creditCharge()),
        NtStatus.INVALID_PARAMETER);
    require(!request.isStarved(), NtStatus.INSUFFICIENT_RESOURCES);
    if (request.is(SmbCommand.IOCTL)) {
      return Ioctl.serve(request);
    }
    Handler handler = tree.handlers().handler(request.command());
    if (handler == null) {
      throw new SmbException(NtStatus.NOT_SUPPORTED);
    }
    return handler.serve(request);
  }
}
