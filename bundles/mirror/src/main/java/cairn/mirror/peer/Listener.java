package cairn.mirror.peer;

import cairn.api.node.Events;
import cairn.mirror.engine.Host;
import cairn.mirror.source.Source;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The mirror port. Each connection has a thread, and strangers cannot crowd out peers. */
public final class Listener implements AutoCloseable {
  public static final int STANDARD_PORT = 10_566;

  private static final Logger LOG = LoggerFactory.getLogger(Listener.class);
  private static final int MAX_PEER_CONNECTIONS = 32;
  private static final int MAX_STRANGERS = 32;
  private static final Duration BETWEEN_WARNINGS = Duration.ofMinutes(10);

  private final Host host;
  private final Keyring keyring;
  private final Source source;
  private final ServerSocket server = new ServerSocket();
  private final Set<Visit> visits = ConcurrentHashMap.newKeySet();
  private final LongAdder sentBytes = new LongAdder();
  private long warnedNanos = System.nanoTime() - BETWEEN_WARNINGS.toNanos();

  public Listener(Host host, Keyring keyring, Source source, InetSocketAddress address)
      throws IOException {
    this.host = host;
    this.keyring = keyring;
    this.source = source;
    try {
      server.setReuseAddress(true);
      server.bind(address);
    } catch (IOException e) {
      server.close();
      throw e;
    }
    host.workers().execute(this::acceptAll);
  }

  public int port() {
    return server.getLocalPort();
  }

  public long sentBytes() {
    return sentBytes.sum();
  }

  /** Ends the connections on which nothing moves. */
  public void sweep() {
    visits.stream().filter(Visit::isOverdue).forEach(Visit::hangUp);
  }

  @Override
  public void close() {
    Sockets.close(server);
    visits.forEach(Visit::hangUp);
  }

  boolean hasRoomForPeer() {
    return visits.stream().filter(Visit::isPeer).count() < MAX_PEER_CONNECTIONS;
  }

  void count(int bytes) {
    sentBytes.add(bytes);
  }

  synchronized void warnOfStranger(String address) {
    if (System.nanoTime() - warnedNanos >= BETWEEN_WARNINGS.toNanos()) {
      warnedNanos = System.nanoTime();
      host.events()
          .report(
              Events.Severity.WARNING,
              "mirror.peer.refused",
              "A filer at " + address + " was refused: it is no peer, and had no valid token.");
    }
  }

  private void acceptAll() {
    while (!server.isClosed()) {
      try {
        admit(server.accept());
      } catch (IOException e) {
        LOG.debug("No connection was accepted", e);
        LockSupport.parkNanos(Duration.ofMillis(server.isClosed() ? 0 : 100).toNanos());
      }
    }
  }

  /** The stranger who has had longest makes room, so idle sockets keep nobody out. */
  private void admit(Socket socket) {
    if (!keyring.hasKey()) {
      Sockets.close(socket);
      return;
    }
    List<Visit> strangers = visits.stream().filter(visit -> !visit.isPeer()).toList();
    if (strangers.size() >= MAX_STRANGERS) {
      Visit oldest =
          strangers.stream().min(Comparator.comparing(Visit::deadlineNanos)).orElseThrow();
      oldest.hangUp();
      visits.remove(oldest);
    }
    Visit visit = new Visit(this, host, keyring, source, socket);
    visits.add(visit);
    if (server.isClosed()) {
      visit.hangUp();
      return;
    }
    host.workers()
        .execute(
            () -> {
              try {
                visit.serve();
              } catch (IOException e) {
                LOG.debug("A mirror connection ended", e);
              } catch (RuntimeException e) {
                LOG.error("A mirror request failed", e);
              } finally {
                visit.hangUp();
                visits.remove(visit);
              }
            });
  }
}
