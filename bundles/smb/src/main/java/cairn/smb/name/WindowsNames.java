package cairn.smb.name;

import cairn.api.fs.FileName;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * Spells any name so that Windows accepts it, and back. No two names have the same spelling.
 *
 * <p>A forbidden character becomes the private-use character that macOS and Linux clients use for
 * it, so they show the true name. A byte that is not UTF-8 becomes U+EF00 plus its value, as does
 * each byte of a character that would otherwise be taken for one of these stand-ins.
 */
public final class WindowsNames {
  /** U+F001 to U+F01F stand for the control characters, and those after them for these. */
  private static final String FORBIDDEN = "\"*:<>?\\|";

  /** Forbidden at the end alone. Their stand-ins follow those of {@link #FORBIDDEN}. */
  private static final String FORBIDDEN_LAST = FORBIDDEN + " .";

  private static final int STAND_INS = 0xF000;
  private static final int RAW_BYTES = 0xEF00;
  private static final int CONTROLS = 0x20;

  private WindowsNames() {}

  /** The name as clients see it. */
  public static String toWire(FileName name) {
    if (isDots(name)) {
      return name.toString();
    }
    ByteBuffer bytes = ByteBuffer.wrap(name.bytes());
    CharBuffer run = CharBuffer.allocate(bytes.remaining());
    CharsetDecoder decoder = StandardCharsets.UTF_8.newDecoder();
    var text = new StringBuilder();
    while (bytes.hasRemaining()) {
      decoder.decode(bytes, run.clear(), true);
      for (run.flip(); run.hasRemaining(); ) {
        char next = run.get();
        spell(next, !run.hasRemaining() && !bytes.hasRemaining(), text);
      }
      if (bytes.hasRemaining()) {
        spell(bytes.get(), text);
      }
    }
    return text.toString();
  }

  /**
   * The name that a client means by one component of a path.
   *
   * @throws SmbException OBJECT_NAME_INVALID if that is no name, or is {@code .} or {@code ..}
   */
  public static FileName fromWire(String text) {
    FileName name = parse(text);
    if (name == null) {
      throw new SmbException(NtStatus.OBJECT_NAME_INVALID);
    }
    return name;
  }

  /** Like {@link #fromWire}, with null for a refusal. */
  public static @Nullable FileName parse(String text) {
    var bytes = new ByteArrayOutputStream(text.length());
    for (int at = 0; at < text.length(); ) {
      int next = text.codePointAt(at);
      at += Character.charCount(next);
      if (next < CONTROLS
          || next == '/'
          || FORBIDDEN.indexOf(next) >= 0
          || Utf16.isSurrogate(next)) {
        return null;
      }
      int meant = next < 0x80 ? next : standsFor(next, at == text.length());
      if (meant >= 0) {
        bytes.write(meant);
      } else {
        bytes.writeBytes(Character.toString(next).getBytes(StandardCharsets.UTF_8));
      }
    }
    var name = new FileName(bytes.toByteArray());
    return text.isEmpty() || isDots(name) ? null : name;
  }

  /** Whether it is {@code .} or {@code ..}. */
  public static boolean isDots(FileName name) {
    return name.lengthBytes() <= 2 && (name.toString().equals(".") || name.toString().equals(".."));
  }

  private static void spell(char next, boolean last, StringBuilder text) {
    int index = (last ? FORBIDDEN_LAST : FORBIDDEN).indexOf(next);
    if (next < CONTROLS || index >= 0) {
      text.append((char) (STAND_INS + (index < 0 ? next : CONTROLS + index)));
    } else if (standsFor(next, last) >= 0) {
      for (byte each : String.valueOf(next).getBytes(StandardCharsets.UTF_8)) {
        spell(each, text);
      }
    } else {
      text.append(next);
    }
  }

  private static void spell(byte raw, StringBuilder text) {
    text.append((char) (RAW_BYTES + Byte.toUnsignedInt(raw)));
  }

  /** The byte for which a character is the stand-in; -1 if it stands for itself. */
  private static int standsFor(int character, boolean last) {
    if (character >= RAW_BYTES + 0x80 && character < STAND_INS) {
      return character - RAW_BYTES;
    }
    String forbidden = last ? FORBIDDEN_LAST : FORBIDDEN;
    int offset = character - STAND_INS;
    if (offset <= 0 || offset >= CONTROLS + forbidden.length()) {
      return -1;
    }
    return offset < CONTROLS ? offset : forbidden.charAt(offset - CONTROLS);
  }
}
