package cairn.shell.socket;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;

/**
 * Reads a file of commands, all of it before any runs. It is UTF-8 unless a byte-order mark says
 * otherwise, and its lines may end in any way.
 */
final class Script {
  static final int MAX_BYTES = 16 << 20;

  private static final String MARK = "\uFEFF";

  /** UTF-32LE comes before UTF-16LE, whose mark is the start of its own. */
  private static final List<Charset> MARKED = List.of(UTF_32LE, UTF_32BE, UTF_16LE, UTF_16BE);

  private Script() {}

  static List<String> read(InputStream in, String name) throws IOException {
    byte[] bytes = in.readNBytes(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES) {
      throw new IOException(name + ": a file of commands has at most 16 MiB");
    }
    Charset charset = charsetOf(bytes);
    CharBuffer decoded = CharBuffer.allocate(bytes.length);
    boolean failed = charset.newDecoder().decode(ByteBuffer.wrap(bytes), decoded, true).isError();
    String text = decoded.flip().toString();
    int firstZero = text.indexOf(0);
    if (failed || firstZero >= 0) {
      long line =
          (text.substring(0, firstZero >= 0 ? firstZero : text.length()) + ".").lines().count();
      throw new IOException(
          name + ":" + line + ": this is not " + charset + " text; save it as UTF-8");
    }
    // Files that were joined have a mark at each seam, and some editors end a file with Ctrl-Z.
    return text.lines()
        .map(line -> line.startsWith(MARK) ? line.substring(1) : line)
        .map(line -> line.equals("\u001a") ? "" : line)
        .toList();
  }

  private static Charset charsetOf(byte[] bytes) {
    for (Charset charset : MARKED) {
      byte[] mark = MARK.getBytes(charset);
      if (Arrays.equals(mark, Arrays.copyOf(bytes, Math.min(bytes.length, mark.length)))) {
        return charset;
      }
    }
    return UTF_8;
  }
}
