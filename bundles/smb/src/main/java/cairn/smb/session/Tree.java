package cairn.smb.session;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Handle;
import cairn.smb.call.Attachments;
import cairn.smb.call.Handler;
import cairn.smb.call.HandlerTable;
import cairn.smb.call.Lifecycle;
import cairn.smb.call.SmbTree;
import cairn.smb.share.Share;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A session's connection to a share, or to the pipes. */
public final class Tree implements SmbTree {
  private static final Logger LOG = LoggerFactory.getLogger(Tree.class);
  private static final int READ_ONLY =
      AccessMask.specific(AccessMask.GENERIC_READ | AccessMask.GENERIC_EXECUTE);

  private final int id;
  private final Session session;
  private final @Nullable Share share;
  private final Attachments attachments = new Attachments();
  private volatile boolean connected = true;

  Tree(int id, Session session, @Nullable Share share) {
    this.id = id;
    this.session = session;
    this.share = share;
  }

  @Override
  public int id() {
    return id;
  }

  @Override
  public Session session() {
    return session;
  }

  @Override
  public String shareName() {
    return share == null ? Share.PIPES : share.name();
  }

  @Override
  public Handle root() {
    return Objects.requireNonNull(share, "the pipes have no directory").root();
  }

  @Override
  public int maximalAccess() {
    return share != null && share.has(Share.Flag.READONLY) ? READ_ONLY : AccessMask.ALL;
  }

  @Override
  public boolean isConnected() {
    return connected;
  }

  @Override
  public Attachments attachments() {
    return attachments;
  }

  public boolean requiresEncryption() {
    return share != null && share.has(Share.Flag.ENCRYPT);
  }

  /** Whether its session may use it, which a later login as a guest can change. */
  public boolean admitsSession() {
    return share == null || share.has(Share.Flag.GUEST) || !session.isGuest();
  }

  /** What serves its requests. */
  public HandlerTable handlers() {
    Server server = session.connection().server();
    return share == null ? server.pipeHandlers() : server.diskHandlers();
  }

  boolean isOf(Share other) {
    return other.equals(share);
  }

  /** A listener that fails keeps no other from letting go. */
  CompletableFuture<?> end(Lifecycle.Ending why) {
    connected = false;
    CompletableFuture<?> released =
        Futures.all(
            handlers().lifecycles(),
            listener ->
                Handler.DONE
                    .thenCompose(_ -> listener.treeEnded(this, why))
                    .exceptionally(
                        failure -> {
                          LOG.error(
                              "Failed to close the files of {}",
                              session.connection().client(),
                              failure);
                          return null;
                        }));
    session.connection().cancelAll(this);
    return released;
  }
}
