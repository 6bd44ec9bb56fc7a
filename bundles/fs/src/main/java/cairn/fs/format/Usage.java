package cairn.fs.format;

import java.util.HashMap;
import java.util.Map;

/**
 * Blocks and files: used, added, or allowed.
 *
 * <p>A limit is one of the volume's settings, so a restore leaves it alone. Its key is {@code
 * fs.quota.} and the {@link UsageKey} in hexadecimal; its value is the two numbers, 0 for no limit.
 */
public record Usage(long blocks, long files) {
  public static final Usage NONE = new Usage(0, 0);

  private static final String LIMIT_PREFIX = "fs.quota.";

  /** The limits among a volume's settings, by {@link UsageKey}. */
  public static Map<Long, Usage> limits(Map<String, String> settings) {
    Map<Long, Usage> limits = new HashMap<>();
    settings.forEach(
        (key, value) -> {
          if (key.startsWith(LIMIT_PREFIX) && value.matches("[0-9]{1,18} [0-9]{1,18}")) {
            String[] numbers = value.split(" ");
            limits.put(
                Long.parseUnsignedLong(key.substring(LIMIT_PREFIX.length()), 16),
                new Usage(Long.parseLong(numbers[0]), Long.parseLong(numbers[1])));
          }
        });
    return Map.copyOf(limits);
  }

  /** The settings with this as the limit of a key. */
  public Map<String, String> asLimit(long usageKey, Map<String, String> settings) {
    Map<String, String> changed = new HashMap<>(settings);
    changed.compute(
        LIMIT_PREFIX + Long.toHexString(usageKey),
        (_, _) -> equals(NONE) ? null : blocks + " " + files);
    return changed;
  }

  public Usage plus(Usage other) {
    return new Usage(blocks + other.blocks, files + other.files);
  }
}
