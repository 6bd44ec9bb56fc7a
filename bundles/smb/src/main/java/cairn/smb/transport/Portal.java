package cairn.smb.transport;

import cairn.net.Link;
import cairn.smb.session.Server;
import java.net.InetAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** Takes the port's new connections. Any thread may call it. */
public final class Portal {
  static final int MAX_CONNECTIONS_PER_ADDRESS = 256;

  private final Server server;
  private final Map<InetAddress, Integer> counts = new ConcurrentHashMap<>();
  private final LongAdder requests = new LongAdder();

  public Portal(Server server) {
    this.server = server;
  }

  public void opened(Link link) {
    InetAddress address = link.client().getAddress();
    var channel = new Channel(link, server, requests);
    link.whenClosed(
        () -> {
          counts.computeIfPresent(address, (_, count) -> count == 1 ? null : count - 1);
          channel.closed();
        });
    if (counts.merge(address, 1, Integer::sum) > MAX_CONNECTIONS_PER_ADDRESS) {
      link.disconnect("its address has too many connections");
    } else {
      channel.start();
    }
  }

  /** How many requests have arrived. */
  public long requests() {
    return requests.sum();
  }
}
