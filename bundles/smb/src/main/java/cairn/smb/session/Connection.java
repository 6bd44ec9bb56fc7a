package cairn.smb.session;

import cairn.smb.call.Attachments;
import cairn.smb.call.Handler;
import cairn.smb.call.Lifecycle;
import cairn.smb.call.SmbConnection;
import cairn.smb.call.SmbTree;
import cairn.smb.crypto.PreauthHash;
import cairn.smb.wire.Dialect;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The state of one client's connection. */
public final class Connection implements SmbConnection {
  static final int MAX_SESSIONS = 64;
  static final int MAX_TREES = 1024;
  private static final UUID NO_GUID = new UUID(0, 0);

  private final Server server;
  private final Carrier carrier;
  private final Attachments attachments = new Attachments();
  private final Map<Long, Session> sessions = new HashMap<>();
  private volatile @Nullable Terms terms;
  private volatile boolean open = true;
  private PreauthHash hash = PreauthHash.START;

  public Connection(Server server, Carrier carrier) {
    this.server = server;
    this.carrier = carrier;
  }

  public Server server() {
    return server;
  }

  public boolean hasNegotiated() {
    return terms != null;
  }

  public Terms terms() {
    return Objects.requireNonNull(terms, "nothing has been negotiated");
  }

  public @Nullable Session session(long id) {
    return sessions.get(id);
  }

  public boolean hasLoggedIn() {
    for (Session session : sessions.values()) {
      if (session.isValid()) {
        return true;
      }
    }
    return false;
  }

  /** Lets go of all that it held. */
  public void closed() {
    open = false;
    List.copyOf(sessions.values()).forEach(s -> s.end(Lifecycle.Ending.CONNECTION_LOST));
    if (hasNegotiated()) {
      server.diskHandlers().lifecycles().forEach(each -> each.connectionClosed(this));
    }
  }

  /** Closes it. For the event loop. */
  public void disconnect(String reason) {
    carrier.disconnect(reason);
  }

  @Override
  public InetSocketAddress client() {
    return carrier.client();
  }

  @Override
  public Dialect dialect() {
    return terms().dialect();
  }

  @Override
  public UUID clientGuid() {
    Terms.Offer offer = terms().offer();
    return offer == null ? NO_GUID : offer.guid();
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public Attachments attachments() {
    return attachments;
  }

  @Override
  public void sendBreak(SmbTree holder, byte[] body) {
    execute(
        () -> {
          if (open) {
            carrier.sendBreak((Tree) holder, body);
          }
        });
  }

  @Override
  public void execute(Runnable task) {
    carrier.execute(task);
  }

  /** Starts work on the event loop, from any thread. */
  CompletableFuture<?> later(Supplier<CompletableFuture<?>> work) {
    return Handler.DONE.thenComposeAsync(_ -> work.get(), this);
  }

  void settle(Terms settled) {
    terms = settled;
  }

  void addToHash(ByteBuf message) {
    hash = hash.with(message);
  }

  Session newSession() {
    SmbException.require(sessions.size() < MAX_SESSIONS, NtStatus.INSUFFICIENT_RESOURCES);
    var session = new Session(server.sessions().newId(), this, hash);
    sessions.put(session.id(), session);
    return session;
  }

  int treeCount() {
    return sessions.values().stream().mapToInt(session -> session.trees().size()).sum();
  }

  void forget(Session session) {
    sessions.remove(session.id());
    server.sessions().remove(session);
  }

  void cancelAll(Tree tree) {
    carrier.cancelAll(tree);
  }
}
