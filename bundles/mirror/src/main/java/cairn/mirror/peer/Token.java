package cairn.mirror.peer;

import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What an administrator carries from the source to the destination.
 *
 * @param key the source's fingerprint
 */
record Token(String key, String secret) {
  private static final Pattern TEXT = Pattern.compile("cairn1([0-9a-f]{64})([0-9a-f]{32})");
  private static final SecureRandom RANDOM = new SecureRandom();

  static Token draw(String key) {
    byte[] secret = new byte[16];
    RANDOM.nextBytes(secret);
    return new Token(key, HexFormat.of().formatHex(secret));
  }

  static Token parse(String text) {
    Matcher parts = TEXT.matcher(text.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "that is not a whole token; 'snapmirror peer token' on the source prints one");
    }
    return new Token(parts.group(1), parts.group(2));
  }

  String reveal() {
    return "cairn1" + key + secret;
  }

  @Override
  public String toString() {
    return "a token of " + key;
  }
}
