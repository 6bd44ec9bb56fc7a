package cairn.identity;

import java.net.InetAddress;
import java.time.Duration;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.function.LongSupplier;

/**
 * Slows the guessing of passwords. After a few failures for a name from an address, its attempts
 * are answered one a second, however many connections make them. Any thread may call it.
 *
 * <p>Names share a fixed number of places for each address, so invented names neither fill the
 * table nor show which users exist.
 */
final class Throttle {
  static final int FREE_FAILURES = 5;
  static final Duration SPACING = Duration.ofSeconds(1);
  static final Duration MAX_WAIT = Duration.ofSeconds(20);
  static final Duration MEMORY = Duration.ofMinutes(5);

  private static final int PLACES_PER_ADDRESS = 64;
  private static final int MAX_PLACES = 16_384;

  private record Place(String origin, int names) {}

  private static final class History {
    int failures;
    long lastFailureNanos;
    long lastTurnNanos;
  }

  private final LongSupplier nanoTime;
  private final LinkedHashMap<Place, History> places = new LinkedHashMap<>(16, 0.75f, true);

  Throttle(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
  }

  /**
   * Notes an attempt, and says how long its answer must wait. If that is empty, too many are
   * waiting, and it must be refused even if it was right.
   */
  synchronized Optional<Duration> attempt(InetAddress address, String name, boolean right) {
    long now = nanoTime.getAsLong();
    var place =
        new Place(origin(address), Math.floorMod(Roster.fold(name).hashCode(), PLACES_PER_ADDRESS));
    History history = places.get(place);
    if (history == null || now - history.lastFailureNanos > MEMORY.toNanos()) {
      if (right) {
        return Optional.of(Duration.ZERO);
      }
      history = new History();
      history.lastTurnNanos = now;
      places.put(place, history);
      if (places.size() > MAX_PLACES) {
        places.pollFirstEntry();
      }
    }
    boolean slowed = history.failures == FREE_FAILURES;
    if (!right) {
      history.failures = Math.min(history.failures + 1, FREE_FAILURES);
      history.lastFailureNanos = now;
    }
    Duration wait =
        slowed ? SPACING.plusNanos(Math.max(0, history.lastTurnNanos - now)) : Duration.ZERO;
    if (wait.compareTo(MAX_WAIT) > 0) {
      return Optional.empty();
    }
    history.lastTurnNanos = now + wait.toNanos();
    return Optional.of(wait);
  }

  /** An IPv6 host can choose any address of its network, so those count as one. */
  private static String origin(InetAddress address) {
    byte[] bytes = address.getAddress();
    return HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, Long.BYTES));
  }
}
