package cairn.smb.call;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** What the commands keep with a connection, a session or a tree: one object of each class. */
public final class Attachments {
  private final Map<Class<?>, Object> byType = new ConcurrentHashMap<>();

  /** The one of this class, which is made if there is none. For any thread. */
  public <T> T get(Class<T> type, Supplier<T> maker) {
    Object found = byType.get(type);
    return type.cast(found != null ? found : byType.computeIfAbsent(type, _ -> maker.get()));
  }

  public <T> Optional<T> find(Class<T> type) {
    return Optional.ofNullable(type.cast(byType.get(type)));
  }
}
