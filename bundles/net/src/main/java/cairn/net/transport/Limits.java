package cairn.net.transport;

import java.time.Duration;

/**
 * What clients may take.
 *
 * @param connections on each port
 * @param allowanceBytes what a connection may hold without borrowing
 * @param connectionBytes the most that one connection holds
 * @param sharedBytes the most that all connections borrow together
 * @param stall how long a client may leave a message half sent, or its replies unread; it is cut
 *     off within twice this time
 */
record Limits(
    int connections, int allowanceBytes, int connectionBytes, long sharedBytes, Duration stall) {
  static final Limits DEFAULT =
      new Limits(1024, 64 << 10, 16 << 20, 128 << 20, Duration.ofSeconds(30));
}
