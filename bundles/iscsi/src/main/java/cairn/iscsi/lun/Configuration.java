package cairn.iscsi.lun;

import static java.nio.charset.StandardCharsets.UTF_8;

import cairn.iscsi.transport.Secrets;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How the filer's own iSCSI settings are written in the node's.
 *
 * <pre>
 * iscsi.name              NODE-NAME
 * iscsi.igroup.NAME       INITIATOR...
 * iscsi.chap.INITIATOR    USER SECRET [USER SECRET], each in base 64
 * </pre>
 */
public record Configuration(Map<String, String> settings) {
  private static final String NAME = "iscsi.name";
  private static final String IGROUP = "iscsi.igroup.";
  private static final String CHAP = "iscsi.chap.";

  String nodeNameOr(String otherwise) {
    return settings.getOrDefault(NAME, otherwise);
  }

  boolean hasNodeName() {
    return settings.containsKey(NAME);
  }

  public Configuration withNodeName(String name) {
    return with(NAME, name);
  }

  /** The initiators of each igroup. */
  public SortedMap<String, List<String>> igroups() {
    return all(IGROUP, value -> value.isEmpty() ? List.of() : List.of(value.split(" ")));
  }

  /** Sets an igroup's initiators; null removes it. */
  public Configuration withIgroup(String name, @Nullable List<String> initiators) {
    return with(IGROUP + name, initiators == null ? null : String.join(" ", initiators));
  }

  /** By initiator. */
  public SortedMap<String, Secrets> secrets() {
    return all(CHAP, Configuration::parseSecrets);
  }

  @Nullable Secrets secrets(String initiator) {
    String value = settings.get(CHAP + initiator);
    return value == null ? null : parseSecrets(value);
  }

  /** Sets an initiator's secrets; null removes them. */
  public Configuration withSecrets(String initiator, @Nullable Secrets secrets) {
    return with(CHAP + initiator, secrets == null ? null : format(secrets));
  }

  /** It has secrets, so it shows only its keys. */
  @Override
  public String toString() {
    return settings.keySet().toString();
  }

  private Configuration with(String key, @Nullable String value) {
    Map<String, String> changed = new HashMap<>(settings);
    changed.compute(key, (_, _) -> value);
    return new Configuration(changed);
  }

  private <T> SortedMap<String, T> all(String prefix, Function<String, T> parser) {
    SortedMap<String, T> found = new TreeMap<>();
    settings.forEach(
        (key, value) -> {
          if (key.startsWith(prefix)) {
            found.put(key.substring(prefix.length()), parser.apply(value));
          }
        });
    return found;
  }

  private static String format(Secrets secrets) {
    return Stream.concat(Stream.of(secrets.inbound()), Stream.ofNullable(secrets.outbound()))
        .flatMap(account -> Stream.of(account.user(), account.secret()))
        .map(word -> Base64.getEncoder().encodeToString(word.getBytes(UTF_8)))
        .collect(Collectors.joining(" "));
  }

  private static Secrets parseSecrets(String value) {
    List<String> words =
        Arrays.stream(value.split(" "))
            .map(word -> new String(Base64.getDecoder().decode(word), UTF_8))
            .toList();
    return new Secrets(
        new Secrets.Account(words.get(0), words.get(1)),
        words.size() == 2 ? null : new Secrets.Account(words.get(2), words.get(3)));
  }
}
