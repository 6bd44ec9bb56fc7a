package cairn.iscsi.lun;

import cairn.api.fs.Handle;
import cairn.api.storage.FileGuard;
import cairn.iscsi.scsi.Reservations;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * How a mapped LUN is written in its volume's settings.
 *
 * <pre>
 * iscsi.map.INODE.GENERATION            IGROUP=ID...
 * iscsi.reservations.INODE.GENERATION   see Reservations.text
 * </pre>
 */
public final class LunSettings {
  private static final String MAP = "iscsi.map.";
  private static final String RESERVATIONS = "iscsi.reservations.";

  private LunSettings() {}

  /**
   * A LUN's lasting identity. It is a hash of its handle, which no other file ever has, so a clone
   * or a mirror's copy gets its own without anything being stored.
   */
  public static UUID identity(Handle file) {
    return UUID.nameUUIDFromBytes(
        ByteBuffer.allocate(3 * Long.BYTES)
            .putLong(file.volumeId())
            .putLong(file.inode())
            .putLong(file.generation())
            .array());
  }

  /** For each mapped LUN of a volume, its id in each igroup. */
  static Map<Handle, SortedMap<String, Integer>> maps(long volumeId, Map<String, String> settings) {
    Map<Handle, SortedMap<String, Integer>> maps = new HashMap<>();
    settings.forEach(
        (key, value) -> {
          if (key.startsWith(MAP)) {
            String[] file = key.substring(MAP.length()).split("\\.");
            SortedMap<String, Integer> ids = new TreeMap<>();
            for (String map : value.split(" ")) {
              int equals = map.indexOf('=');
              ids.put(map.substring(0, equals), Integer.valueOf(map.substring(equals + 1)));
            }
            maps.put(
                new Handle(volumeId, 0, Long.parseLong(file[0]), Long.parseLong(file[1])), ids);
          }
        });
    return maps;
  }

  /** Replaces a LUN's maps. With the last go its guard and its reservations. */
  static Map<String, String> withMaps(
      Map<String, String> settings, Handle file, Map<String, Integer> ids) {
    Map<String, String> changed = new HashMap<>(settings);
    if (ids.isEmpty()) {
      changed.remove(key(MAP, file));
      changed.remove(key(RESERVATIONS, file));
      changed.remove(FileGuard.key(file));
    } else {
      changed.put(
          key(MAP, file),
          ids.entrySet().stream()
              .map(map -> map.getKey() + "=" + map.getValue())
              .collect(Collectors.joining(" ")));
      changed.put(FileGuard.key(file), "a mapped LUN");
    }
    return changed;
  }

  static Reservations reservations(Map<String, String> settings, Handle file) {
    return Reservations.parse(settings.getOrDefault(key(RESERVATIONS, file), ""));
  }

  static Map<String, String> withReservations(
      Map<String, String> settings, Handle file, Reservations reservations) {
    Map<String, String> changed = new HashMap<>(settings);
    changed.remove(key(RESERVATIONS, file));
    if (!reservations.keys().isEmpty() && settings.containsKey(key(MAP, file))) {
      changed.put(key(RESERVATIONS, file), reservations.text());
    }
    return changed;
  }

  private static String key(String prefix, Handle file) {
    return prefix + file.inode() + "." + file.generation();
  }
}
