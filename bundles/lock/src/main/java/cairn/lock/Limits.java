package cairn.lock;

import cairn.api.lock.LockException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;

/** Bounds the memory that clients can tie up. Any thread may call it. */
final class Limits {
  /** What is counted, with the most for one client and for all together. */
  enum Item {
    OPEN(65_536, 262_144),
    RANGE(65_536, 1_048_576),
    WAITER(4_096, 65_536);

    private final int perClient;
    private final int perNode;

    Item(int perClient, int perNode) {
      this.perClient = perClient;
      this.perNode = perNode;
    }
  }

  private record Account(String client, Item item) {}

  private final Map<Account, Integer> counts = new HashMap<>();
  private final Map<Item, Integer> totals = new EnumMap<>(Item.class);

  /** Counts more, or refuses to. */
  synchronized void take(String client, Item item, int count) {
    if (count > 0
        && (counts.getOrDefault(new Account(client, item), 0) + count > item.perClient
            || totals.getOrDefault(item, 0) + count > item.perNode)) {
      throw new LockException(LockException.Reason.LIMIT);
    }
    adjust(client, item, count);
  }

  /** Counts more or fewer, whatever the limits. */
  synchronized void adjust(String client, Item item, int count) {
    totals.merge(item, count, Integer::sum);
    counts.compute(
        new Account(client, item),
        (_, old) -> {
          int sum = count + (old == null ? 0 : old);
          return sum == 0 ? null : sum;
        });
  }
}
