package cairn.nfs.v4.state;

import static java.util.concurrent.CompletableFuture.completedFuture;

import cairn.api.lock.LockService;
import cairn.api.node.Scheduler;
import cairn.nfs.v4.wire.Status;
import java.net.InetAddress;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes and ends clients and sessions. Any thread may call it. */
public final class Clients {
  private static final Logger LOG = LoggerFactory.getLogger(Clients.class);
  private static final int MAX_CLIENTS = 2048;
  private static final int MAX_PER_ADDRESS = 512;
  private static final int MAX_SESSIONS_PER_CLIENT = 4;

  /** Once all sessions together have so many slots, a new one gets {@link #FEW_SLOTS}. */
  private static final int PLENTY_OF_SLOTS = 16_384;

  private static final int FEW_SLOTS = 2;

  /** The answer to EXCHANGE_ID. */
  public record Introduction(long id, int nextSequence, boolean confirmed) {}

  private final Map<Long, Client> byId = new HashMap<>();
  private final Map<String, Client> confirmed = new HashMap<>();
  private final Map<String, Client> unconfirmed = new HashMap<>();
  private final Map<UUID, Session> sessions = new ConcurrentHashMap<>();
  private final SecureRandom random = new SecureRandom();
  private final int run = random.nextInt(1, Integer.MAX_VALUE);
  private final LockService locks;
  private final Recovery recovery;
  private final Scheduler scheduler;
  private final int leaseSeconds;
  private int slots;
  private boolean stopped;

  public Clients(LockService locks, Recovery recovery, Scheduler scheduler, int leaseSeconds) {
    this.locks = locks;
    this.recovery = recovery;
    this.scheduler = scheduler;
    this.leaseSeconds = leaseSeconds;
  }

  public void start() {
    scheduler.schedule(Duration.ofSeconds(1), this::sweep);
  }

  /** Closes everything. To clients this is a restart, so they stay on record. */
  public synchronized void stop() {
    stopped = true;
    List.copyOf(byId.values()).forEach(client -> remove(client).holdings().end());
  }

  public int leaseSeconds() {
    return leaseSeconds;
  }

  public @Nullable Session session(UUID id) {
    return sessions.get(id);
  }

  /** The cases of RFC 8881 section 18.35.4. */
  public synchronized Introduction exchange(Client.Claim claim, boolean update) {
    Status.DELAY.unless(!stopped);
    Client known = confirmed.get(claim.name());
    boolean sameUser = known != null && known.claim.uid() == claim.uid();
    boolean sameRun = known != null && known.claim.verifier() == claim.verifier();
    if (known != null && sameUser && sameRun) {
      known.renew();
      return new Introduction(known.id(), known.sequence + 1, true);
    }
    if (update) {
      throw (known == null ? Status.NOENT : sameUser ? Status.NOT_SAME : Status.PERM).refusal();
    }
    if (known != null && !sameUser) {
      Status.CLID_INUSE.unless(isIdle(known));
      var _ = end(known);
    }
    if (unconfirmed.get(claim.name()) instanceof Client earlier) {
      remove(earlier);
    }
    makeRoom(claim.address());
    var client = new Client(random.nextLong(), claim, new Holdings(locks, run, claim.address()));
    byId.put(client.id(), client);
    unconfirmed.put(claim.name(), client);
    return new Introduction(client.id(), 1, false);
  }

  /** RFC 8881 section 18.36.4. A client's first session ends its earlier run. */
  public synchronized Session createSession(
      long id, int sequence, int uid, Channel fore, Channel back) {
    Client client = find(id);
    if (client.newest != null && sequence == client.sequence) {
      return client.newest;
    }
    Status.SEQ_MISORDERED.unless(sequence == client.sequence + 1);
    Status.CLID_INUSE.unless(client.newest != null || uid == client.claim.uid());
    Status.TOOSMALL.unless(fore.hasRoom() && back.hasRoom());
    Status.INVAL.unless(fore.slots() > 0 && fore.operations() > 0);
    Status.NOSPC.unless(client.sessions.size() < MAX_SESSIONS_PER_CLIENT);
    if (unconfirmed.remove(client.claim.name(), client)) {
      if (confirmed.get(client.claim.name()) instanceof Client earlier) {
        remove(earlier).holdings().end();
      }
      confirmed.put(client.claim.name(), client);
    }
    var session =
        new Session(client, slots < PLENTY_OF_SLOTS ? fore : fore.withAtMost(FEW_SLOTS), back);
    slots += session.fore().slots();
    sessions.put(session.id(), session);
    client.sessions.add(session);
    client.sequence = sequence;
    client.newest = session;
    client.renew();
    return session;
  }

  public synchronized void destroySession(UUID id) {
    Session session = sessions.remove(id);
    if (session == null) {
      throw Status.BADSESSION.refusal();
    }
    session.client().sessions.remove(session);
    slots -= session.fore().slots();
  }

  /** Completes once no restart will wait for the client. */
  public synchronized CompletableFuture<?> destroy(long id) {
    Client client = find(id);
    Status.CLIENTID_BUSY.unless(isIdle(client));
    return end(client);
  }

  private Client find(long id) {
    Client client = byId.get(id);
    if (client == null) {
      throw Status.STALE_CLIENTID.refusal();
    }
    return client;
  }

  private static boolean isIdle(Client client) {
    return client.sessions.isEmpty() && client.holdings().isEmpty();
  }

  /** A client that has never made a session gives way. */
  private void makeRoom(InetAddress address) {
    Predicate<Client> neighbour = client -> client.claim.address().equals(address);
    boolean crowded = byId.values().stream().filter(neighbour).count() >= MAX_PER_ADDRESS;
    if (crowded || byId.size() >= MAX_CLIENTS) {
      remove(
          unconfirmed.values().stream()
              .filter(crowded ? neighbour : _ -> true)
              .findAny()
              .orElseThrow(Status.DELAY::refusal));
    }
  }

  private synchronized void sweep() {
    if (stopped) {
      return;
    }
    for (Client client : List.copyOf(byId.values())) {
      if (client.tick() > leaseSeconds && client.sessions.stream().noneMatch(Session::isBusy)) {
        if (!client.holdings().isEmpty()) {
          LOG.info(
              "The NFS client at {} is silent, and loses its opens and locks",
              client.claim.address().getHostAddress());
        }
        var _ = end(client);
      }
    }
    start();
  }

  /** Its record goes first: it must not reclaim a lock that another client may have had since. */
  private CompletableFuture<?> end(Client client) {
    boolean recorded = client.newest != null;
    remove(client);
    return (recorded ? recovery.forget(client) : completedFuture(null))
        .whenComplete((_, _) -> client.holdings().end());
  }

  private Client remove(Client client) {
    byId.remove(client.id());
    confirmed.remove(client.claim.name(), client);
    unconfirmed.remove(client.claim.name(), client);
    List.copyOf(client.sessions).forEach(session -> destroySession(session.id()));
    return client;
  }
}
