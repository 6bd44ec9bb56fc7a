package cairn.mirror.source;

import cairn.api.storage.StorageException;
import cairn.mirror.engine.Host;
import cairn.mirror.state.Outbound;
import cairn.mirror.state.Outbound.Entry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/**
 * The checkpoints of one attempt. Each is stored in the background, but before the next is given
 * out, so of the destination's last two the source always has one.
 *
 * <p>A number's high half is drawn for the attempt and its low half counts, so no number ever
 * stands for two positions.
 */
final class Registry {
  /** A relationship. Its id is a peer's choice, and has an owner only within one volume. */
  record Key(long volumeId, String id) {}

  private final Host host;
  private final Key key;
  private final Map<Key, Registry> current;
  private final List<Entry> entries = new ArrayList<>();
  private long number = UUID.randomUUID().getLeastSignificantBits() << Integer.SIZE >>> 1;
  private CompletableFuture<?> storing = CompletableFuture.completedFuture(true);

  /**
   * Takes over from any earlier attempt, which may not yet know that its link is dead.
   *
   * @param current the latest attempt of each relationship
   */
  Registry(Host host, Key key, Map<Key, Registry> current) {
    this.host = host;
    this.key = key;
    this.current = current;
    current.put(key, this);
  }

  /** The first of the offered checkpoints that is on record. */
  Optional<Entry> resume(List<Long> offered) {
    List<Entry> stored =
        Outbound.table(host.settings())
            .find(key.volumeId(), key.id())
            .map(Outbound::registry)
            .orElse(List.of());
    Optional<Entry> found =
        offered.stream()
            .flatMap(wanted -> stored.stream().filter(entry -> entry.number() == wanted))
            .findFirst();
    found.ifPresent(entries::add);
    return found;
  }

  Entry add(String position) {
    host.workers().await(storing);
    Entry entry = new Entry(++number, position);
    entries.add(entry);
    if (entries.size() > Outbound.MAX_REGISTRY_ENTRIES) {
      // The first stays, so a destination that is further behind loses only this attempt.
      entries.remove(1);
    }
    List<Entry> all = List.copyOf(entries);
    storing = CompletableFuture.runAsync(() -> store(all), host.workers());
    return entry;
  }

  void requireCurrent() {
    if (!isCurrent()) {
      throw new StorageException("the transfer was released, or a newer one took its place");
    }
  }

  void close() {
    host.workers().await(storing.handle((_, _) -> true));
    current.remove(key, this);
  }

  private void store(List<Entry> all) {
    Outbound.table(host.settings())
        .change(key.volumeId(), key.id(), old -> isCurrent() ? old.with(all) : old);
  }

  private boolean isCurrent() {
    return equals(current.get(key));
  }
}
