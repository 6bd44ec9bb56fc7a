package cairn.fs.aggregate;

import cairn.api.storage.StorageException;
import cairn.fs.format.UsageKey;
import java.util.HashMap;
import java.util.Map;

/** Gives out qtree ids. The counter is a setting, so a restore does not turn it back. */
public final class QtreeCatalog {
  private static final String LAST_ID = "fs.last-qtree";

  private QtreeCatalog() {}

  public static int nextId(VolumeCatalog volumes, long volumeId) {
    synchronized (volumes) {
      int id = lastId(volumes.requireStored(volumeId).settings()) + 1;
      if (id > UsageKey.MAX_QTREE) {
        throw new StorageException("the volume has used up its qtree ids");
      }
      volumes.updateSettings(volumeId, settings -> atLeast(id, settings));
      return id;
    }
  }

  static int lastId(Map<String, String> settings) {
    return Integer.parseInt(settings.getOrDefault(LAST_ID, "0"));
  }

  /** The settings, with the counter at this id or above. */
  static Map<String, String> atLeast(long id, Map<String, String> settings) {
    Map<String, String> changed = new HashMap<>(settings);
    if (id > lastId(settings)) {
      changed.put(LAST_ID, Long.toString(id));
    }
    return Map.copyOf(changed);
  }

  /** The settings that a clone takes from its parent. */
  static Map<String, String> inherited(Map<String, String> settings) {
    String last = settings.get(LAST_ID);
    return last == null ? Map.of() : Map.of(LAST_ID, last);
  }
}
