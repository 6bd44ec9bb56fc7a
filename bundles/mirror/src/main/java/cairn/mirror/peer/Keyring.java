package cairn.mirror.peer;

import cairn.api.storage.NodeSettings;
import cairn.api.storage.StorageException;
import cairn.mirror.protocol.Json;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** This filer's key, its tokens, and whom it trusts. Any thread may call it. */
public final class Keyring {
  /** Begins a reference to a peer by its key, where its name is not known. */
  public static final String BY_KEY = "key:";

  static final Duration TOKEN_LIFE = Duration.ofDays(1);
  private static final int MAX_TOKENS = 64;
  private static final int MAX_PEERS = 256;

  private static final String IDENTITY = "mirror.identity";
  private static final String TOKEN = "mirror.token.";
  private static final String SOURCE = "mirror.source.";
  private static final String DESTINATION = "mirror.destination.";

  private final NodeSettings settings;
  private final InstantSource clock;
  private @Nullable Tls tls;
  private String tlsOf = "";

  public Keyring(NodeSettings settings, InstantSource clock) {
    this.settings = settings;
    this.clock = clock;
  }

  /** The fingerprint of this filer's key, which is made when it is first needed. */
  public String key() {
    return tls().fingerprint();
  }

  public boolean hasKey() {
    return settings.get().containsKey(IDENTITY);
  }

  /** Makes a token. Only its digest is stored, and beyond a limit the oldest is dropped. */
  public String newToken() {
    Token token = Token.draw(key());
    Instant now = clock.instant();
    change(
        all -> {
          List<String> spent =
              within(all, TOKEN).entrySet().stream()
                  .sorted(Map.Entry.<String, String>comparingByValue().reversed())
                  .skip(MAX_TOKENS - 1)
                  .map(Map.Entry::getKey)
                  .toList();
          spent.forEach(digest -> all.remove(TOKEN + digest));
          all.put(tokenKey(token.secret()), now.plus(TOKEN_LIFE).toString());
        });
    return token.reveal();
  }

  /** Those from which this filer may mirror, by name. */
  public List<Peer> sources() {
    return within(settings.get(), SOURCE).values().stream()
        .map(text -> Json.parse(text, Peer.class))
        .toList();
  }

  /** Finds one by its name, or by {@link #BY_KEY} and its key. */
  public Optional<Peer> source(String reference) {
    return sources().stream()
        .filter(peer -> reference.equals(peer.name()) || reference.equals(BY_KEY + peer.key()))
        .findFirst();
  }

  /** The names that those who may mirror from this filer gave, by their keys. */
  public SortedMap<String, String> destinations() {
    return within(settings.get(), DESTINATION);
  }

  public void removeSource(String name) {
    change(all -> all.remove(SOURCE + name));
  }

  public void removeDestination(String key) {
    change(all -> all.remove(DESTINATION + key));
  }

  void addSource(Peer peer) {
    change(all -> putWithinLimit(all, SOURCE, peer.name(), Json.text(peer)));
  }

  boolean accepts(String key) {
    return settings.get().containsKey(DESTINATION + key);
  }

  /** Spends a token and accepts a key, in one step. A wrong token writes nothing. */
  synchronized void admit(String secret, String key, String node) {
    String expiry = settings.get().get(tokenKey(secret));
    if (expiry == null || Instant.parse(expiry).isBefore(clock.instant())) {
      throw new StorageException(
          "the token has been used, has expired or is wrong; 'snapmirror peer token' makes another");
    }
    change(
        all -> {
          all.remove(tokenKey(secret));
          putWithinLimit(all, DESTINATION, key, node);
        });
  }

  synchronized Tls tls() {
    if (!hasKey()) {
      String made = Identity.generate();
      change(all -> all.putIfAbsent(IDENTITY, made));
    }
    String stored = Objects.requireNonNull(settings.get().get(IDENTITY));
    if (tls == null || !stored.equals(tlsOf)) {
      tls = new Tls(new Identity(stored));
      tlsOf = stored;
    }
    return tls;
  }

  private static void putWithinLimit(
      Map<String, String> all, String prefix, String key, String to) {
    all.put(prefix + key, to);
    if (within(all, prefix).size() > MAX_PEERS) {
      throw new StorageException("a filer has at most " + MAX_PEERS + " peers of each kind");
    }
  }

  private static String tokenKey(String secret) {
    return TOKEN + Identity.digest(secret.getBytes(StandardCharsets.UTF_8));
  }

  private static SortedMap<String, String> within(Map<String, String> all, String prefix) {
    SortedMap<String, String> found = new TreeMap<>();
    all.forEach(
        (key, value) -> {
          if (key.startsWith(prefix)) {
            found.put(key.substring(prefix.length()), value);
          }
        });
    return found;
  }

  private void change(Consumer<Map<String, String>> edit) {
    settings.update(
        old -> {
          Map<String, String> all = new HashMap<>(old);
          edit.accept(all);
          return all;
        });
  }
}
