package cairn.fs.directory;

/** Steps through a name that need not be valid UTF-8. A stray byte counts as a character. */
public final class Utf8 {
  private static final int[] LOWEST_BY_LENGTH = {0, 0, 0x80, 0x800, 0x10000};

  private Utf8() {}

  public static int characters(byte[] name) {
    int count = 0;
    for (int at = 0; at < name.length; at += length(name, at)) {
      count++;
    }
    return count;
  }

  /** The bytes of the character that starts here. */
  static int length(byte[] name, int at) {
    int length = Integer.numberOfLeadingZeros(~name[at] << 24);
    if (length < 2 || length > 4 || at + length > name.length) {
      return 1;
    }
    for (int index = 1; index < length; index++) {
      if ((name[at + index] & 0xc0) != 0x80) {
        return 1;
      }
    }
    int codePoint = codePoint(name, at, length);
    boolean surrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
    return codePoint < LOWEST_BY_LENGTH[length] || codePoint > 0x10ffff || surrogate ? 1 : length;
  }

  /** The value of a character of two or more bytes. */
  static int codePoint(byte[] name, int at, int length) {
    int codePoint = name[at] & (0x7f >> length);
    for (int index = 1; index < length; index++) {
      codePoint = codePoint << 6 | (name[at + index] & 0x3f);
    }
    return codePoint;
  }
}
