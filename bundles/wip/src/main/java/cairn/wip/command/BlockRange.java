package cairn.wip.command;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Some fbns, both ends included. */
record BlockRange(long firstFbn, long lastFbn) {
  private static final Pattern FORM = Pattern.compile("(\\d{1,18})(?:-(\\d{1,18}))?");

  /**
   * Reads {@code FIRST-LAST}, or one number.
   *
   * @throws IllegalArgumentException with a message for the administrator
   */
  static BlockRange parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException("'" + text + "' is not a range of blocks, such as 0-255");
    }
    long first = Long.parseLong(parts.group(1));
    long last = parts.group(2) == null ? first : Long.parseLong(parts.group(2));
    if (last < first) {
      throw new IllegalArgumentException("the range " + text + " ends before it begins");
    }
    return new BlockRange(first, last);
  }

  boolean contains(long fbn) {
    return firstFbn <= fbn && fbn <= lastFbn;
  }
}
