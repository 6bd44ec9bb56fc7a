package cairn.mirror.peer;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A filer from which this one may mirror.
 *
 * @param key its fingerprint
 */
public record Peer(String name, String host, int port, String key) {
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_][A-Za-z0-9_.-]{0,63}");
  private static final Pattern ADDRESS =
      Pattern.compile("([A-Za-z0-9_.-]{1,253}|\\[[0-9A-Za-z:.%]{2,64}]):([0-9]{1,5})");
  private static final int MAX_PORT = 65_535;

  static Peer parse(String name, String address, String key) {
    if (!NAME.matcher(name).matches()) {
      throw new IllegalArgumentException("a peer's name has 1 to 64 letters, digits and _.-");
    }
    Matcher parts = ADDRESS.matcher(address);
    int port = parts.matches() ? Integer.parseInt(parts.group(2)) : 0;
    if (port == 0 || port > MAX_PORT) {
      throw new IllegalArgumentException(
          "give the source as HOST:PORT, such as 192.0.2.1:20566 or [2001:db8::1]:20566");
    }
    return new Peer(name, parts.group(1), port, key);
  }

  public String address() {
    return host + ":" + port;
  }
}
