package cairn.smb.name;

import static cairn.smb.wire.SmbException.require;

import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;

/** Text on the wire. */
public final class Utf16 {
  private Utf16() {}

  /**
   * Reads a whole buffer, and keeps an unpaired surrogate for the caller to refuse.
   *
   * @throws SmbException INVALID_PARAMETER if the length is odd
   */
  public static String read(ByteBuf bytes) {
    require(bytes.readableBytes() % Character.BYTES == 0, NtStatus.INVALID_PARAMETER);
    char[] text = new char[bytes.readableBytes() / Character.BYTES];
    for (int at = 0; at < text.length; at++) {
      text[at] = (char) bytes.getShortLE(bytes.readerIndex() + at * Character.BYTES);
    }
    return new String(text);
  }

  public static void write(ByteBuf out, String text) {
    out.writeBytes(text.getBytes(StandardCharsets.UTF_16LE));
  }

  public static int lengthBytes(String text) {
    return text.length() * Character.BYTES;
  }

  static boolean isSurrogate(int codePoint) {
    return Character.getType(codePoint) == Character.SURROGATE;
  }
}
