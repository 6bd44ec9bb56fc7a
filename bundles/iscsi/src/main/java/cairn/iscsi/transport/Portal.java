package cairn.iscsi.transport;

import static cairn.iscsi.transport.LoginFailure.Status.NO_SUCH_SESSION;
import static cairn.iscsi.transport.LoginFailure.Status.OUT_OF_RESOURCES;
import static cairn.iscsi.transport.LoginFailure.Status.SERVICE_UNAVAILABLE;
import static cairn.iscsi.transport.LoginFailure.Status.TOO_MANY_CONNECTIONS;
import static cairn.iscsi.transport.LoginFailure.require;

import cairn.api.node.Events;
import cairn.api.node.Scheduler;
import cairn.net.Link;
import java.net.InetAddress;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** What all connections share. Any thread may call it. */
public final class Portal {
  private static final int MAX_SESSIONS = 512;
  private static final int MAX_SESSIONS_WITHOUT_LUNS = 64;
  private static final int MAX_PARKED_BYTES = 64 << 20;
  private static final int MAX_HANDLE = 0xffff;

  /**
   * A session's place.
   *
   * @param handle its TSIH
   * @param predecessorGone completes when nothing is left of the sessions that it replaces
   */
  record Admission(int handle, CompletableFuture<?> predecessorGone) {}

  private final Target target;
  private final Events events;
  private final Scheduler scheduler;
  private final Throttle throttle;
  private final Semaphore parkedBytes = new Semaphore(MAX_PARKED_BYTES);
  private final LongAdder commands = new LongAdder();
  private final Map<Integer, Session> byHandle = new LinkedHashMap<>();
  private int lastHandle;

  public Portal(Target target, Events events, Scheduler scheduler) {
    this.target = target;
    this.events = events;
    this.scheduler = scheduler;
    throttle = new Throttle(scheduler::nanoTime);
  }

  /** Serves a new connection. Called on its event loop. */
  public void open(Link link) {
    new Login(this, link).start();
  }

  /** The sessions that can send commands, by initiator. */
  public synchronized List<SessionInfo> sessions() {
    return byHandle.values().stream()
        .filter(session -> !session.identity().isDiscovery())
        .map(Session::describe)
        .sorted(Comparator.comparing(SessionInfo::initiator).thenComparing(SessionInfo::isid))
        .toList();
  }

  /** The SCSI commands that all sessions have sent. */
  public long commands() {
    return commands.sum();
  }

  /** Completes when the present sessions have closed, and their tasks have ended. */
  public synchronized CompletableFuture<?> allGone() {
    return goneOf(List.copyOf(byHandle.values()));
  }

  /** Ends an initiator's sessions. The future completes when their tasks have ended. */
  public synchronized CompletableFuture<?> endSessionsOf(String initiator) {
    List<Session> doomed =
        byHandle.values().stream()
            .filter(session -> session.identity().initiator().equals(initiator))
            .toList();
    doomed.forEach(session -> session.evict("an administrator has ended it"));
    return goneOf(doomed);
  }

  Target target() {
    return target;
  }

  Throttle throttle() {
    return throttle;
  }

  /** Memory for the unsolicited data of tasks that have not started. */
  Semaphore parkedBytes() {
    return parkedBytes;
  }

  Instant now() {
    return scheduler.now();
  }

  void countCommand() {
    commands.increment();
  }

  /** A session has one connection, and ends with it, so a login cannot name one to join. */
  synchronized void requireNewSession(int handle) {
    require(
        handle == 0,
        byHandle.containsKey(handle) ? TOO_MANY_CONNECTIONS : NO_SUCH_SESSION,
        "it tried to join an earlier session");
  }

  /**
   * Enters a session, and ends any that its initiator port had (RFC 7143 section 6.3.5).
   *
   * @param proven the secrets that its login went by
   */
  synchronized Admission admit(Session session, @Nullable Secrets proven) {
    require(
        Objects.equals(proven, target.secrets(session.identity().initiator())),
        SERVICE_UNAVAILABLE,
        "its secret was changed meanwhile");
    List<Session> replaced =
        byHandle.values().stream()
            .filter(old -> old.identity().equals(session.identity()))
            .toList();
    // Those that are replaced count until their tasks end, so a takeover has room beyond the limit.
    int limit = replaced.isEmpty() ? MAX_SESSIONS : 2 * MAX_SESSIONS;
    require(byHandle.size() < limit, OUT_OF_RESOURCES, "the filer has 512 sessions");
    replaced.forEach(old -> old.evict("its initiator has logged in again"));
    if (seesNothing(session)) {
      // Anybody can make these, so the oldest give way rather than take the places of hosts.
      byHandle.values().stream().filter(this::seesNothing).toList().reversed().stream()
          .skip(MAX_SESSIONS_WITHOUT_LUNS - 1)
          .forEach(old -> old.evict("too many sessions have no LUN"));
    }
    do {
      lastHandle = lastHandle % MAX_HANDLE + 1;
    } while (byHandle.putIfAbsent(lastHandle, session) != null);
    return new Admission(lastHandle, goneOf(replaced));
  }

  synchronized void remove(Session session) {
    byHandle.values().remove(session);
  }

  void reportRefusal(String initiator, InetAddress client, LoginFailure failure) {
    String who = initiator.isEmpty() ? "" : " of " + initiator;
    events.report(
        Events.Severity.WARNING,
        "iscsi.login.refused",
        "An iSCSI login%s from %s was refused: %s."
            .formatted(who, client.getHostAddress(), failure.getMessage()));
  }

  private boolean seesNothing(Session session) {
    return session.identity().isDiscovery()
        || target.units(session.identity().initiator()).isEmpty();
  }

  private static CompletableFuture<?> goneOf(List<Session> sessions) {
    return CompletableFuture.allOf(
        sessions.stream().map(Session::gone).toArray(CompletableFuture<?>[]::new));
  }
}
