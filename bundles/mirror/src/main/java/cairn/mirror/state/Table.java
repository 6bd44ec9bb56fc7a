package cairn.mirror.state;

import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeSettings;
import cairn.mirror.protocol.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Records of one type in the settings of volumes, by id. A change is durable on return. */
public record Table<T extends Record>(VolumeSettings settings, String prefix, Class<T> type) {
  public Optional<T> find(long volumeId, String id) {
    return Optional.ofNullable(settings.get(volumeId).get(prefix + id)).map(this::parse);
  }

  public List<T> list(long volumeId) {
    return settings.get(volumeId).entrySet().stream()
        .filter(setting -> setting.getKey().startsWith(prefix))
        .sorted(Map.Entry.comparingByKey())
        .map(setting -> parse(setting.getValue()))
        .toList();
  }

  public void put(long volumeId, String id, T value) {
    set(settings, volumeId, prefix + id, Optional.of(Json.text(value)));
  }

  public void remove(long volumeId, String id) {
    set(settings, volumeId, prefix + id, Optional.empty());
  }

  /** Replaces a record by a function of it, atomically. */
  public void change(long volumeId, String id, UnaryOperator<T> change) {
    T now = find(volumeId, id).orElseThrow(Table::gone);
    if (change.apply(now).equals(now)) {
      return;
    }
    settings.update(
        volumeId,
        old -> {
          Map<String, String> all = new HashMap<>(old);
          all.computeIfPresent(prefix + id, (_, text) -> Json.text(change.apply(parse(text))));
          return all;
        });
  }

  /** Sets or removes one setting, unless it is so already. */
  public static void set(VolumeSettings settings, long volumeId, String key, Optional<String> to) {
    if (!Optional.ofNullable(settings.get(volumeId).get(key)).equals(to)) {
      settings.update(
          volumeId,
          old -> {
            Map<String, String> all = new HashMap<>(old);
            all.compute(key, (_, _) -> to.orElse(null));
            return all;
          });
    }
  }

  static StorageException gone() {
    return new StorageException("the mirror has been released, or its volume is gone");
  }

  private T parse(String text) {
    return Json.parse(text, type);
  }
}
