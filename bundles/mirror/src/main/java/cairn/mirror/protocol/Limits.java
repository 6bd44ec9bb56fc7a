package cairn.mirror.protocol;

import java.util.List;

/** Checks on what peers send. */
public final class Limits {
  private static final int MAX_SHOWN_CHARACTERS = 1000;

  private Limits() {}

  /** Text that can go into a log or onto a terminal, whoever wrote it. */
  public static String printable(String text) {
    StringBuilder shown = new StringBuilder();
    text.codePoints()
        .limit(MAX_SHOWN_CHARACTERS)
        .forEach(point -> shown.appendCodePoint(Character.isISOControl(point) ? '?' : point));
    return shown.toString();
  }

  static void text(String text, int maxCharacters) {
    if (text.length() > maxCharacters || text.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(
          "a name has at most " + maxCharacters + " characters, and no control character");
    }
  }

  static <T> List<T> list(List<T> list, int maxSize) {
    if (list.size() > maxSize) {
      throw new IllegalArgumentException("a list has more than " + maxSize + " entries");
    }
    return List.copyOf(list);
  }
}
