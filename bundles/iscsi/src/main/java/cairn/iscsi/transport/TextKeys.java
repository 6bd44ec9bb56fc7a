package cairn.iscsi.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/**
 * The {@code key=value} text of one request, which may span PDUs (RFC 7143 section 6.1). Whatever
 * is malformed is an {@link IllegalArgumentException}, whose message quotes none of it.
 */
final class TextKeys {
  static final int MAX_BYTES = 64 << 10;
  private static final int MAX_KEY_CHARACTERS = 63;
  private static final int MAX_KEYS = 256;

  private final ByteArrayOutputStream collected = new ByteArrayOutputStream();

  void append(byte[] part) {
    if (collected.size() + part.length > MAX_BYTES) {
      throw new IllegalArgumentException("its text is longer than " + MAX_BYTES + " bytes");
    }
    collected.writeBytes(part);
  }

  void clear() {
    collected.reset();
  }

  /** The keys collected since the last call. */
  Map<String, String> take() {
    String text = collected.toString(UTF_8);
    clear();
    Map<String, String> keys = new LinkedHashMap<>();
    for (String pair : text.split("\0+")) {
      int equals = pair.indexOf('=');
      boolean valid = equals > 0 && equals <= MAX_KEY_CHARACTERS && keys.size() < MAX_KEYS;
      if (!pair.isEmpty()
          && (!valid || keys.put(pair.substring(0, equals), pair.substring(equals + 1)) != null)) {
        throw new IllegalArgumentException("a key is malformed, repeated or one too many");
      }
    }
    return keys;
  }

  static byte[] encode(Map<String, String> keys) {
    var text = new StringBuilder();
    keys.forEach((key, value) -> text.append(key).append('=').append(value).append('\0'));
    return text.toString().getBytes(UTF_8);
  }

  /** A decimal or hexadecimal number; -1 if it is none, or is very large. */
  static long number(String value) {
    if (value.matches("0[xX]\\p{XDigit}{1,15}")) {
      return Long.parseLong(value.substring(2), 16);
    }
    return value.matches("[0-9]{1,18}") ? Long.parseLong(value) : -1;
  }

  /** A binary value, in hexadecimal or base 64. */
  static byte[] binary(String value) {
    String digits = value.substring(Math.min(2, value.length()));
    try {
      if (value.toLowerCase(Locale.ROOT).startsWith("0x")) {
        return HexFormat.of().parseHex(digits.length() % 2 == 0 ? digits : "0" + digits);
      }
      if (value.toLowerCase(Locale.ROOT).startsWith("0b")) {
        return Base64.getDecoder().decode(digits);
      }
    } catch (IllegalArgumentException _) {
      throw new IllegalArgumentException("a binary value has a wrong digit");
    }
    throw new IllegalArgumentException("a binary value begins with neither 0x nor 0b");
  }

  static String hexadecimal(byte[] value) {
    return "0x" + HexFormat.of().formatHex(value);
  }
}
