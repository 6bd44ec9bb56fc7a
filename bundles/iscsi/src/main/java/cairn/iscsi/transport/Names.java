package cairn.iscsi.transport;

import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.regex.Pattern;

/** The names of iSCSI nodes (RFC 7143 section 4.2.7). Case does not matter in them. */
public final class Names {
  private static final int MAX_BYTES = 223;

  /** Wider than the standard, because hosts put their own names in, underscores and all. */
  private static final Pattern USABLE = Pattern.compile("[\\p{L}\\p{M}\\p{N}\\p{Punct}&&[^,]]+");

  private static final Pattern STANDARD =
      Pattern.compile("iqn\\..+|eui\\.[0-9a-f]{16}|naa\\.([0-9a-f]{16}){1,2}");

  private Names() {}

  /**
   * Reads a name that an administrator has typed.
   *
   * @throws IllegalArgumentException with a message for the administrator
   */
  public static String parse(String typed) {
    String name = fold(typed);
    if (!isUsable(name) || !STANDARD.matcher(name).matches()) {
      throw new IllegalArgumentException(
          "'%s' is not an iSCSI name of at most %d bytes, such as iqn.2004-10.com.example:host1"
              .formatted(typed, MAX_BYTES));
    }
    return name;
  }

  /** The initiator to which a port belongs. */
  public static String ofPort(String initiatorPort) {
    return initiatorPort.substring(0, initiatorPort.indexOf(','));
  }

  static String fold(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  static boolean isUsable(String name) {
    return name.getBytes(StandardCharsets.UTF_8).length <= MAX_BYTES
        && USABLE.matcher(name).matches();
  }
}
