package cairn.api.fs;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * One component of a path, as the client's bytes. A legal name has 1 to {@link #MAX_CHARACTERS}
 * characters and no slash or NUL; a byte that is not part of valid UTF-8 counts as a character.
 */
public final class FileName {
  public static final int MAX_CHARACTERS = 255;
  public static final int MAX_BYTES = 4 * MAX_CHARACTERS;

  /** Can be looked up in every live directory, and so can be given to no file. */
  public static final FileName SNAPSHOTS = of(".snapshot");

  private final byte[] bytes;

  public FileName(byte[] bytes) {
    this.bytes = bytes.clone();
  }

  /** The name with this spelling in UTF-8. */
  public static FileName of(String text) {
    return new FileName(text.getBytes(StandardCharsets.UTF_8));
  }

  /** A copy of the bytes. */
  public byte[] bytes() {
    return bytes.clone();
  }

  /** Whether it begins with a slash. Only {@link Caller#MIRROR} can make or see such a name. */
  public boolean isHidden() {
    return bytes.length > 0 && bytes[0] == '/';
  }

  public int lengthBytes() {
    return bytes.length;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof FileName name && Arrays.equals(bytes, name.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  @Override
  public String toString() {
    return new String(bytes, StandardCharsets.UTF_8);
  }
}
