package cairn.smb.name;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.FileName;
import cairn.smb.wire.NtStatus;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * A search pattern, which ignores case: MS-FSA 2.1.4.4. All the ways to match are followed at once,
 * so no pattern costs more than its length times the name's.
 */
public final class Wildcard {
  /** The longest pattern, in UTF-16 units. */
  public static final int MAX_LENGTH = 2 * FileName.MAX_CHARACTERS;

  /** Any characters, short of the last dot. */
  private static final int DOS_STAR = '<';

  /** One character, or none before a dot or the end. */
  private static final int DOS_QUESTION_MARK = '>';

  /** A dot, or the end. */
  private static final int DOS_DOT = '"';

  private static final int END = -1;

  private final String text;
  private final int[] pattern;
  private final @Nullable FileName literal;

  /** An empty pattern matches everything. */
  public Wildcard(String text) {
    require(
        text.length() <= MAX_LENGTH && text.indexOf('\\') < 0 && text.indexOf('/') < 0,
        NtStatus.OBJECT_NAME_INVALID);
    this.text = text.isEmpty() || text.equals("*.*") ? "*" : text;
    pattern = fold(this.text);
    literal = WindowsNames.parse(text);
  }

  /** The one name that it asks for, which needs no scan; null if it has a wildcard. */
  public @Nullable FileName literal() {
    return literal;
  }

  public boolean matches(String name) {
    if (text.equals("*")) {
      return true;
    }
    int[] characters = fold(name);
    int lastDot = characters.length - 1;
    while (lastDot >= 0 && characters[lastDot] != '.') {
      lastDot--;
    }
    var reached = new BitSet();
    reached.set(0);
    for (int at = 0; at < characters.length && !reached.isEmpty(); at++) {
      skip(reached, characters[at]);
      reached = consume(reached, characters[at], at == lastDot);
    }
    skip(reached, END);
    return reached.get(pattern.length);
  }

  /** Adds the places behind wildcards that may match nothing in front of a character. */
  private void skip(BitSet reached, int next) {
    for (int at = 0; at < pattern.length; at++) {
      boolean optional =
          switch (pattern[at]) {
            case '*', DOS_STAR -> true;
            case DOS_QUESTION_MARK -> next == '.' || next == END;
            case DOS_DOT -> next == END;
            default -> false;
          };
      if (optional && reached.get(at)) {
        reached.set(at + 1);
      }
    }
  }

  private BitSet consume(BitSet reached, int character, boolean isLastDot) {
    var next = new BitSet();
    for (int at = 0; at < pattern.length; at++) {
      boolean matches =
          switch (pattern[at]) {
            case '*', '?' -> true;
            case DOS_STAR -> !isLastDot;
            case DOS_QUESTION_MARK -> character != '.';
            case DOS_DOT -> character == '.';
            default -> character == pattern[at];
          };
      if (matches && reached.get(at)) {
        next.set(pattern[at] == '*' || pattern[at] == DOS_STAR ? at : at + 1);
      }
    }
    return next;
  }

  private static int[] fold(String text) {
    return text.codePoints().map(Character::toUpperCase).toArray();
  }
}
