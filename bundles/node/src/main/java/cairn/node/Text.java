package cairn.node;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Keeps text from outside from passing for a line, or a terminal code, of ours. */
final class Text {
  private static final String GAP = "...";

  private Text() {}

  /** The text with each control character spelled out. */
  static String oneLine(String text) {
    var line = new StringBuilder(text.length());
    for (char c : text.toCharArray()) {
      line.append(Character.isISOControl(c) ? "\\x%02x".formatted((int) c) : c);
    }
    return line.toString();
  }

  /** The text, with its middle left out if it takes more than so many bytes of UTF-8. */
  static String shorten(String text, int maxBytes) {
    byte[] bytes = text.getBytes(UTF_8);
    if (bytes.length <= maxBytes) {
      return text;
    }
    int keptBytes = (maxBytes - GAP.length()) / 2;
    int headEnd = keptBytes;
    int tailStart = bytes.length - keptBytes;
    while (continuesCharacter(bytes[headEnd])) {
      headEnd--;
    }
    while (continuesCharacter(bytes[tailStart])) {
      tailStart++;
    }
    return new String(bytes, 0, headEnd, UTF_8)
        + GAP
        + new String(bytes, tailStart, bytes.length - tailStart, UTF_8);
  }

  private static boolean continuesCharacter(byte b) {
    return (b & 0xc0) == 0x80;
  }
}
