package cairn.smb.session;

import cairn.smb.share.Share;
import java.security.SecureRandom;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;

/** The sessions of all connections that have logged in. Any thread may call it. */
@Component(service = Sessions.class)
public final class Sessions {
  private final Map<Long, Session> byId = new ConcurrentHashMap<>();

  /** Starts at random, so that an id from before a restart names no session. */
  private final AtomicLong lastId = new AtomicLong(new SecureRandom().nextLong(1L << 30));

  /** All of them, oldest first. */
  public List<Session> all() {
    return byId.values().stream().sorted(Comparator.comparingLong(Session::id)).toList();
  }

  /** Disconnects the trees of a share, and completes when their files are closed. */
  public CompletableFuture<?> disconnect(Share share) {
    return Futures.all(
        all(), session -> session.connection().later(() -> session.disconnect(share)));
  }

  long newId() {
    return lastId.incrementAndGet();
  }

  @Nullable Session find(long id) {
    return byId.get(id);
  }

  void add(Session session) {
    byId.put(session.id(), session);
  }

  void remove(Session session) {
    byId.remove(session.id());
  }
}
