package cairn.nfs.v4.state;

import static java.util.concurrent.CompletableFuture.completedFuture;

import cairn.api.lock.LockService;
import cairn.api.node.Scheduler;
import cairn.api.storage.NodeSettings;
import cairn.api.storage.StorageException;
import cairn.nfs.v4.wire.Status;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Who may reclaim what after a restart (RFC 8881 section 8.4). Any thread may call it.
 *
 * <p>Each kind of {@link Stake} is stored for a client before it first gets one, as {@code
 * nfs.client.KEY} in the node's settings. The grace period lasts until every stored client has said
 * that it is done, or time is up. It holds up only what could be in the way of a reclaim, so a
 * client that had no lock and never returns costs the others nothing.
 */
public final class Recovery {
  private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);
  private static final String PREFIX = "nfs.client.";

  /** The clients of the last run that may still reclaim. */
  private final Map<String, Set<Stake>> awaited = new ConcurrentHashMap<>();

  /** What has been stored in this run, or could not be. */
  private final Map<String, Set<Stake>> tried = new ConcurrentHashMap<>();

  private final CompletableFuture<Void> rangesSettled = new CompletableFuture<>();
  private final NodeSettings settings;
  private final LockService locks;
  private final Scheduler scheduler;
  private CompletableFuture<?> lastWrite = completedFuture(null);
  private volatile boolean timeIsUp;
  private volatile boolean stopped;

  public Recovery(NodeSettings settings, LockService locks, Scheduler scheduler) {
    this.settings = settings;
    this.locks = locks;
    this.scheduler = scheduler;
  }

  /** Begins the grace period, if any client may have had something. */
  public void start(Duration period) {
    settings
        .get()
        .forEach(
            (key, value) -> {
              if (key.startsWith(PREFIX)) {
                awaited.put(key.substring(PREFIX.length()), parse(value));
              }
            });
    if (awaited.isEmpty()) {
      return;
    }
    LOG.info(
        "{} NFSv4 clients have {} s to reclaim their opens and locks",
        awaited.size(),
        period.toSeconds());
    if (isAwaited(Stake.RANGES)) {
      locks.beginGrace(rangesSettled);
    }
    scheduler.schedule(period, this::endGrace);
  }

  public void stop() {
    stopped = true;
    rangesSettled.complete(null);
  }

  /** Refuses what must not be granted now. Completes once a grant could be reclaimed. */
  public CompletableFuture<?> admit(Client client, Stake stake, boolean reclaim) {
    String key = client.key();
    if (reclaim) {
      Status.NO_GRACE.unless(!timeIsUp && awaited.getOrDefault(key, Set.of()).contains(stake));
      return completedFuture(null);
    }
    boolean inTheWay =
        switch (stake) {
          case OPENS -> isAwaited(Stake.DENIALS);
          case DENIALS -> !awaited.isEmpty();
          case RANGES -> locks.isInGrace();
        };
    Status.GRACE.unless(client.reclaimComplete && !inTheWay);
    if (tried.getOrDefault(key, Set.of()).contains(stake)) {
      return completedFuture(null);
    }
    return write(
        stored -> {
          // Whatever it is, it is reclaimed through an open.
          Set<Stake> stakes = EnumSet.of(Stake.OPENS, stake);
          stakes.addAll(parse(stored.getOrDefault(PREFIX + key, "")));
          stored.put(
              PREFIX + key, stakes.stream().map(Stake::name).collect(Collectors.joining(" ")));
        },
        () ->
            tried.merge(
                key,
                EnumSet.of(stake),
                (old, more) -> {
                  more.addAll(old);
                  return more;
                }));
  }

  /** Refuses a read or write without an open while an open that denies it may come back. */
  public void admitWithoutOpen() {
    Status.GRACE.unless(!isAwaited(Stake.DENIALS));
  }

  /** Refuses to say that a range is free while its holder may come back. */
  public void admitTest() {
    Status.GRACE.unless(!locks.isInGrace());
  }

  /** Hears that a client will reclaim no more. */
  public void complete(Client client) {
    Status.COMPLETE_ALREADY.unless(!client.reclaimComplete);
    client.reclaimComplete = true;
    settle(client.key());
  }

  CompletableFuture<?> forget(Client client) {
    return forget(List.of(client.key()));
  }

  /** Others get what these clients had only once they can no longer reclaim it. */
  private CompletableFuture<?> forget(List<String> keys) {
    // A client that is back at once must be stored again after this.
    keys.forEach(tried::remove);
    return write(
        stored -> keys.forEach(key -> stored.remove(PREFIX + key)),
        () -> {
          keys.forEach(tried::remove);
          keys.forEach(this::settle);
        });
  }

  private void endGrace() {
    timeIsUp = true;
    var _ = forget(List.copyOf(awaited.keySet()));
  }

  private void settle(String key) {
    if (awaited.remove(key) != null && !isAwaited(Stake.RANGES)) {
      rangesSettled.complete(null);
    }
  }

  private boolean isAwaited(Stake stake) {
    return !awaited.isEmpty()
        && awaited.values().stream().anyMatch(stakes -> stakes.contains(stake));
  }

  /**
   * One after another. If one fails clients are still served, and may later be refused a reclaim.
   */
  private synchronized CompletableFuture<?> write(
      Consumer<Map<String, String>> change, Runnable then) {
    lastWrite =
        lastWrite.handleAsync(
            (_, _) -> {
              try {
                store(change);
              } catch (StorageException refused) {
                LOG.warn("Cannot store which NFSv4 clients may reclaim: {}", refused.getMessage());
              } finally {
                then.run();
              }
              return true;
            },
            scheduler);
    return lastWrite;
  }

  private void store(Consumer<Map<String, String>> change) {
    UnaryOperator<Map<String, String>> changed =
        old -> {
          Map<String, String> copy = new HashMap<>(old);
          change.accept(copy);
          return copy;
        };
    Map<String, String> present = settings.get();
    if (!stopped && !changed.apply(present).equals(present)) {
      settings.update(changed);
    }
  }

  private static Set<Stake> parse(String names) {
    List<String> words = List.of(names.split(" "));
    return Arrays.stream(Stake.values())
        .filter(stake -> words.contains(stake.name()))
        .collect(Collectors.toSet());
  }
}
