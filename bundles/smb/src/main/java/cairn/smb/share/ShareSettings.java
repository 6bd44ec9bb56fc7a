package cairn.smb.share;

import cairn.api.fs.Handle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How shares are written in a volume's settings.
 *
 * <pre>
 * smb.share.NAME      five lines: inode, generation, flags, comment, path within the volume
 * smb.default-given   present once a first boot's volume has had its default share
 * </pre>
 */
final class ShareSettings {
  static final String DEFAULT_GIVEN = "smb.default-given";

  private static final Logger LOG = LoggerFactory.getLogger(ShareSettings.class);
  private static final String SHARE = "smb.share.";

  private ShareSettings() {}

  static Map<String, String> with(Map<String, String> settings, Share share) {
    Map<String, String> changed = new HashMap<>(settings);
    changed.put(
        SHARE + share.name(),
        String.join(
            "\n",
            Long.toString(share.root().inode()),
            Long.toString(share.root().generation()),
            share.options(),
            share.comment(),
            share.withinVolume()));
    return changed;
  }

  static Map<String, String> without(Map<String, String> settings, Share share) {
    Map<String, String> changed = new HashMap<>(settings);
    changed.remove(SHARE + share.name());
    return changed;
  }

  /** A volume's shares. One that cannot be read admits nobody. */
  static List<Share> read(long volumeId, Map<String, String> settings) {
    List<Share> shares = new ArrayList<>();
    for (String key : settings.keySet()) {
      try {
        if (key.startsWith(SHARE)) {
          shares.add(
              parse(volumeId, key.substring(SHARE.length()), settings.getOrDefault(key, "")));
        }
      } catch (IllegalArgumentException | IndexOutOfBoundsException unreadable) {
        LOG.error("Ignoring {} of volume {}", key, volumeId, unreadable);
      }
    }
    return shares;
  }

  private static Share parse(long volumeId, String name, String value) {
    String[] lines = value.split("\n", 5);
    Set<Share.Flag> flags =
        Arrays.stream(lines[2].split(","))
            .filter(word -> !word.isEmpty())
            .map(word -> Share.Flag.valueOf(word.toUpperCase(Locale.ROOT)))
            .collect(Collectors.toSet());
    var root = new Handle(volumeId, 0, Long.parseLong(lines[0]), Long.parseLong(lines[1]));
    return new Share(name, root, lines[4], flags, lines[3]);
  }
}
