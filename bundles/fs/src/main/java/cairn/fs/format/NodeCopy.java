package cairn.fs.format;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One node's settings on an aggregate. An aggregate that has moved between filers keeps those of
 * each. They are stored as one map, with {@link SettingsCodec}: the key {@code NODE} has the
 * version, and each setting is under {@code NODE/KEY}.
 *
 * @param node a random name, without a slash
 * @param version the time of the last change in milliseconds, or one more than the version before
 */
public record NodeCopy(String node, long version, Map<String, String> settings) {
  private static final int MAX_NODES = 4;

  /** The copies in an aggregate's map, the newest first. */
  public static List<NodeCopy> all(Map<String, String> stored) {
    List<NodeCopy> copies = new ArrayList<>();
    stored.forEach(
        (node, version) -> {
          if (!node.contains("/") && version.matches("[0-9]{1,18}")) {
            copies.add(new NodeCopy(node, Long.parseLong(version), under(node + "/", stored)));
          }
        });
    copies.sort(
        Comparator.comparingLong(NodeCopy::version).thenComparing(NodeCopy::node).reversed());
    return copies;
  }

  /** An aggregate's map with this copy in it. */
  public Map<String, String> addTo(Map<String, String> stored) {
    Map<String, String> changed = new HashMap<>();
    Stream.concat(Stream.of(this), all(stored).stream().filter(other -> !other.node.equals(node)))
        .limit(MAX_NODES)
        .forEach(
            copy -> {
              changed.put(copy.node, Long.toString(copy.version));
              copy.settings.forEach((key, value) -> changed.put(copy.node + "/" + key, value));
            });
    return Map.copyOf(changed);
  }

  private static Map<String, String> under(String prefix, Map<String, String> stored) {
    return stored.entrySet().stream()
        .filter(entry -> entry.getKey().startsWith(prefix))
        .collect(
            Collectors.toUnmodifiableMap(
                entry -> entry.getKey().substring(prefix.length()), Map.Entry::getValue));
  }
}
