package cairn.testkit.model;

import cairn.api.fs.FileError;
import cairn.api.fs.FileName;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** File names, legal and not. */
final class Names {
  static final FileName DOT = FileName.of(".");
  static final FileName DOT_DOT = FileName.of("..");

  /** Few enough to meet each other: the same in another case, or in another Unicode form. */
  private static final List<String> AWKWARD =
      List.of(
          "a", "A", "file", "File", "FILE", "\u00e9", "\u00c9", "e\u0301", "a:b", "why?", "end.",
          "CON", "...", " ");

  private static final List<String> FILLERS =
      List.of("x", "x", "X", "\u00fc", "\u6f22", "\ud83d\ude00");

  private Names() {}

  static FileName legal(Dice dice, int longPercent) {
    if (dice.percent(25)) {
      return dice.percent(10)
          ? new FileName(new byte[] {'b', (byte) dice.among(0x80, 0xff), (byte) 0xc3})
          : FileName.of(dice.among(AWKWARD));
    }
    String stem = dice.among(List.of("n", "N")) + dice.skewed(9999);
    int room = FileName.MAX_CHARACTERS - stem.length();
    int fill = dice.percent(longPercent) ? dice.among(room, dice.between(1, room)) : 0;
    return FileName.of(stem + dice.among(FILLERS).repeat(fill));
  }

  static FileName illegal(Dice dice) {
    String tooLong = dice.among(FILLERS).repeat(FileName.MAX_CHARACTERS + 1);
    return FileName.of(dice.among(List.of("", "a/b", "a\0b", ".", "..", tooLong)));
  }

  static boolean isDots(FileName name) {
    return name.equals(DOT) || name.equals(DOT_DOT);
  }

  /** Adds the reasons to refuse a name that no directory can hold. */
  static void vet(Operation<?> operation, FileName name) {
    String text = name.toString();
    operation
        .refusedIf(text.isEmpty() || text.contains("/") || text.contains("\0"), FileError.BAD_NAME)
        .refusedIf(
            text.codePointCount(0, text.length()) > FileName.MAX_CHARACTERS,
            FileError.NAME_TOO_LONG);
  }

  /** The name itself if it is among them; otherwise, if case is ignored, all that are like it. */
  static List<FileName> matches(Set<FileName> names, FileName name, boolean ignoreCase) {
    return names.contains(name)
        ? List.of(name)
        : names.stream().filter(other -> ignoreCase && alike(name, other)).toList();
  }

  static FileName inOtherCase(FileName name) {
    String text = name.toString();
    String upper = text.toUpperCase(Locale.ROOT);
    return FileName.of(text).equals(name)
        ? FileName.of(upper.equals(text) ? text.toLowerCase(Locale.ROOT) : upper)
        : name;
  }

  /** Whether two names differ at most by case. Bytes that are not UTF-8 have no case. */
  private static boolean alike(FileName one, FileName other) {
    String text = one.toString();
    return one.equals(other)
        || (FileName.of(text).equals(one) && text.equalsIgnoreCase(other.toString()));
  }
}
