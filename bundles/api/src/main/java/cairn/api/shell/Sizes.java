package cairn.api.shell;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How administrators write sizes, in arguments and options alike. Every unit is binary. */
public final class Sizes {
  private static final String PREFIXES = "KMGTPE";
  private static final Pattern SIZE =
      Pattern.compile("([0-9]{1,30}(?:\\.[0-9]{1,30})?) ?(?:([KMGTPE])(?:I?B)?|B)?");

  private Sizes() {}

  /**
   * Reads {@code 4096}, {@code 10g}, {@code 10GB}, {@code 10GiB} or {@code 1.5t} as bytes.
   *
   * @throws IllegalArgumentException with a message for the administrator
   */
  public static long parse(String text) {
    Matcher parts = SIZE.matcher(text.toUpperCase(Locale.ROOT));
    if (!parts.matches() || (parts.group(2) == null && parts.group(1).contains("."))) {
      throw new IllegalArgumentException("'" + text + "' is not a size such as 512m, 10g or 1.5t");
    }
    int power = parts.group(2) == null ? 0 : PREFIXES.indexOf(parts.group(2)) + 1;
    BigInteger bytes =
        new BigDecimal(parts.group(1))
            .multiply(BigDecimal.valueOf(1L << (10 * power)))
            .toBigInteger();
    if (bytes.bitLength() >= Long.SIZE) {
      throw new IllegalArgumentException("'" + text + "' is too large");
    }
    return bytes.longValue();
  }

  /** Such as {@code 512 B} or {@code 1.5 GiB}. */
  public static String format(long bytes) {
    double amount = bytes;
    int power = 0;
    while (Math.abs(amount) >= 1023.95) {
      amount /= 1024;
      power++;
    }
    return power == 0
        ? bytes + " B"
        : String.format(Locale.ROOT, "%.1f %ciB", amount, PREFIXES.charAt(power - 1));
  }
}
