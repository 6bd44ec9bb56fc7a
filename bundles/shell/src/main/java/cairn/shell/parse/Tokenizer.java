package cairn.shell.parse;

import cairn.api.shell.CommandException;
import java.util.ArrayList;
import java.util.List;

/**
 * Splits a line into words, and expands nothing.
 *
 * <p>Spaces separate words, except between single or double quotes. A backslash is an ordinary
 * character, except before a space or a quote outside quotes, and before {@code "} or {@code \}
 * between double quotes. A {@code #} starts a comment if it opens the line or stands alone.
 */
public final class Tokenizer {
  public static final int MAX_LINE_CHARACTERS = 65_536;
  public static final int MAX_WORDS = 1024;

  private final String line;
  private int position;

  private Tokenizer(String line) {
    this.line = line;
  }

  public static List<String> split(String line) throws CommandException {
    if (line.length() > MAX_LINE_CHARACTERS) {
      throw new CommandException("a line has at most " + MAX_LINE_CHARACTERS + " characters");
    }
    return new Tokenizer(line).words();
  }

  private List<String> words() throws CommandException {
    List<String> words = new ArrayList<>();
    while (position < line.length()) {
      if (isSpaceAt(position)) {
        position++;
      } else if (line.charAt(position) == '#' && (words.isEmpty() || isSpaceAt(position + 1))) {
        break;
      } else if (words.size() == MAX_WORDS) {
        throw new CommandException("a line has at most " + MAX_WORDS + " words");
      } else {
        words.add(word());
      }
    }
    return words;
  }

  private String word() throws CommandException {
    var word = new StringBuilder();
    while (!isSpaceAt(position)) {
      char c = line.charAt(position);
      if (c == '\'' || c == '"') {
        quoted(word, c);
      } else {
        word.append(next(" '\""));
      }
    }
    return word.toString();
  }

  private void quoted(StringBuilder word, char quote) throws CommandException {
    int start = position++;
    while (position < line.length() && line.charAt(position) != quote) {
      word.append(next(quote == '"' ? "\"\\" : ""));
    }
    if (position++ == line.length()) {
      throw new CommandException(
          "the quote %c at column %d is not closed".formatted(quote, start + 1));
    }
  }

  private char next(String escapable) {
    if (line.charAt(position) == '\\'
        && position + 1 < line.length()
        && escapable.indexOf(line.charAt(position + 1)) >= 0) {
      position++;
    }
    return line.charAt(position++);
  }

  /** The end counts as a space, and so does the no-break space of text pasted from a web page. */
  private boolean isSpaceAt(int index) {
    return index >= line.length()
        || Character.isWhitespace(line.charAt(index))
        || Character.isSpaceChar(line.charAt(index));
  }
}
