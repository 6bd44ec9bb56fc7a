package cairn.nfs.nlm;

import cairn.api.lock.LockService;
import cairn.api.node.Scheduler;
import cairn.api.storage.NodeSettings;
import cairn.api.storage.StorageException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Remembers which clients may hold locks, and tells them of a restart. Any thread may call it. */
final class StatusMonitor {
  static final int PROGRAM = 100_024;
  static final int NOTIFY = 6;

  private static final Logger LOG = LoggerFactory.getLogger(StatusMonitor.class);
  private static final String STATE_KEY = "nfs.monitor_state";

  /** The client's address and the filer's follow, with a space between them. */
  private static final String ROUTE_PREFIX = "nfs.monitored.";

  private static final int MAX_CLIENTS = 2048;
  private static final Duration RETRY_INTERVAL = Duration.ofSeconds(2);

  /** The clients since this start, and whether each has been stored. */
  private final Map<Route, CompletableFuture<Void>> present = new ConcurrentHashMap<>();

  private final Set<Route> former;
  private final NodeSettings settings;
  private final Scheduler scheduler;
  private final Callbacks callbacks;
  private final LockService locks;
  private final int state;
  private volatile boolean grace;
  private volatile boolean stopped;

  StatusMonitor(
      NodeSettings settings, Scheduler scheduler, Callbacks callbacks, LockService locks) {
    this.locks = locks;
    this.settings = settings;
    this.scheduler = scheduler;
    this.callbacks = callbacks;
    Map<String, String> stored = settings.get();
    former =
        stored.keySet().stream()
            .filter(key -> key.startsWith(ROUTE_PREFIX))
            .map(StatusMonitor::route)
            .collect(Collectors.toUnmodifiableSet());
    // Odd while a host is up. Clients reclaim when it differs from the one they last heard.
    state = Integer.parseInt(stored.getOrDefault(STATE_KEY, "1")) + (former.isEmpty() ? 0 : 2);
    grace = !former.isEmpty();
  }

  /** Begins the grace period, if any client may have had a lock. */
  void start(Duration period) {
    if (!grace) {
      return;
    }
    LOG.info("{} NFS clients have {} s to reclaim their locks", former.size(), period.toSeconds());
    var end = new CompletableFuture<Void>();
    locks.beginGrace(end);
    scheduler.schedule(
        period,
        () -> {
          try {
            endGrace();
          } finally {
            end.complete(null);
          }
        });
    scheduler.execute(
        () -> {
          storeIfPossible(stored -> stored.put(STATE_KEY, Integer.toString(state)));
          former.forEach(this::tell);
        });
  }

  void stop() {
    stopped = true;
  }

  int state() {
    return state;
  }

  /** Refuses all but reclaims in any protocol's grace period, and reclaims outside its own. */
  void requireTurn(Route route, boolean reclaim) {
    if (reclaim ? !grace : locks.isInGrace()) {
      throw NlmStatus.DENIED_GRACE_PERIOD.refusal();
    }
    if (reclaim && former.stream().noneMatch(known -> known.client().equals(route.client()))) {
      throw NlmStatus.DENIED.refusal();
    }
  }

  /** Completes when a client is sure to be told of the next restart. */
  CompletableFuture<Void> monitor(Route route) {
    if (present.size() >= MAX_CLIENTS && !present.containsKey(route)) {
      throw NlmStatus.DENIED_NOLOCKS.refusal();
    }
    return present.compute(
        route,
        (_, old) ->
            old != null && !old.isCompletedExceptionally()
                ? old
                : CompletableFuture.runAsync(
                    () -> store(stored -> stored.put(key(route), "")), scheduler));
  }

  private void tell(Route route) {
    if (stopped || !grace) {
      return;
    }
    var _ =
        callbacks
            .call(
                route,
                new Callbacks.Target(PROGRAM, 1, NOTIFY),
                out -> out.writeString(route.server().getHostAddress()).writeInt(state))
            .thenAccept(
                reply -> {
                  if (reply.isEmpty()) {
                    scheduler.schedule(RETRY_INTERVAL, () -> tell(route));
                  }
                });
  }

  /** A client that has reclaimed nothing is forgotten. */
  private void endGrace() {
    grace = false;
    if (!stopped) {
      storeIfPossible(
          stored ->
              former.stream()
                  .filter(route -> !present.containsKey(route))
                  .forEach(route -> stored.remove(key(route))));
    }
  }

  private void storeIfPossible(Consumer<Map<String, String>> change) {
    try {
      store(change);
    } catch (StorageException refused) {
      LOG.warn("Cannot store which NFS clients have locks: {}", refused.getMessage());
    }
  }

  private void store(Consumer<Map<String, String>> change) {
    settings.update(
        old -> {
          Map<String, String> changed = new HashMap<>(old);
          change.accept(changed);
          return changed;
        });
  }

  private static String key(Route route) {
    return ROUTE_PREFIX + literal(route.client()) + " " + literal(route.server());
  }

  /** With the scope as a number, which can be read back whatever interfaces there are. */
  private static String literal(InetAddress address) {
    return address instanceof Inet6Address v6
        ? v6.getHostAddress().replaceFirst("%.*", "%" + v6.getScopeId())
        : address.getHostAddress();
  }

  private static Route route(String key) {
    int space = key.indexOf(' ');
    return new Route(
        InetAddress.ofLiteral(key.substring(ROUTE_PREFIX.length(), space)),
        InetAddress.ofLiteral(key.substring(space + 1)));
  }
}
