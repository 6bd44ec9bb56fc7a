package cairn.nfs.export;

import cairn.api.fs.Handle;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How exports are written in a volume's settings.
 *
 * <pre>
 * nfs.key             the key that seals handles, in hexadecimal; made with the first export
 * nfs.export.INODE    GENERATION RULES PATH-WITHIN-VOLUME
 * nfs.default-given   present once a first boot's volume has had its default export
 * </pre>
 */
final class ExportSettings {
  static final String DEFAULT_GIVEN = "nfs.default-given";
  static final int MAX_EXPORTS = 1024;

  private static final Logger LOG = LoggerFactory.getLogger(ExportSettings.class);
  private static final String KEY = "nfs.key";
  private static final String EXPORT = "nfs.export.";
  private static final int KEY_BYTES = 32;

  private ExportSettings() {}

  /** Adds an export, or replaces the one with the same top. */
  static Map<String, String> with(Map<String, String> settings, Export export) {
    Map<String, String> changed = new HashMap<>(settings);
    changed.computeIfAbsent(KEY, _ -> newKey());
    changed.put(
        EXPORT + export.top().inode(),
        export.top().generation() + " " + export.rules() + " " + export.withinVolume());
    if (changed.keySet().stream().filter(key -> key.startsWith(EXPORT)).count() > MAX_EXPORTS) {
      throw new IllegalArgumentException("a volume has at most " + MAX_EXPORTS + " exports");
    }
    return changed;
  }

  /** Removes an export. The key stays, so its handles work again if it is put back. */
  static Map<String, String> without(Map<String, String> settings, Export export) {
    Map<String, String> changed = new HashMap<>(settings);
    changed.remove(EXPORT + export.top().inode());
    return changed;
  }

  /** The exports, by the inode numbers of their tops. One that cannot be read admits nobody. */
  static Map<Long, SealedExport> read(long volumeId, Map<String, String> settings) {
    Map<Long, SealedExport> exports = new HashMap<>();
    String key = settings.get(KEY);
    if (key == null) {
      return exports;
    }
    var seal = new Seal(HexFormat.of().parseHex(key));
    settings.forEach(
        (name, value) -> {
          if (name.startsWith(EXPORT)) {
            try {
              Export export = parse(volumeId, name, value);
              exports.put(export.top().inode(), new SealedExport(export, seal));
            } catch (IllegalArgumentException | IndexOutOfBoundsException unreadable) {
              LOG.error("Ignoring {} of volume {}", name, volumeId, unreadable);
            }
          }
        });
    return exports;
  }

  private static Export parse(long volumeId, String name, String value) {
    String[] fields = value.split(" ", 3);
    long inode = Long.parseLong(name.substring(EXPORT.length()));
    var top = new Handle(volumeId, 0, inode, Long.parseLong(fields[0]));
    return new Export(top, fields[2], Rules.parse(fields[1]));
  }

  private static String newKey() {
    byte[] key = new byte[KEY_BYTES];
    new SecureRandom().nextBytes(key);
    return HexFormat.of().formatHex(key);
  }
}
