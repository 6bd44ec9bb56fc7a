package cairn.shell.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/**
 * A message on the command socket: a byte for its kind, a 32-bit length, and that much UTF-8.
 *
 * <p>The client describes itself, then sends a {@code LINE} at a time and reads until that line has
 * {@code SUCCEEDED} or {@code FAILED}. It cancels by closing the connection.
 */
record Frame(Kind kind, String text) {
  static final int MAX_TEXT_BYTES = 1 << 20;

  private static final int HEADER_BYTES = 5;

  /** A kind's byte is its ordinal, so new ones go last. */
  enum Kind {
    /** From the client: where relative host paths start. */
    DIRECTORY,
    /** From the client: a person is there to answer questions. */
    INTERACTIVE,
    LINE,
    ANSWER,
    OUTPUT,
    PROGRESS,
    QUESTION,
    SUCCEEDED,
    FAILED,
    /** From the filer, in place of {@code SUCCEEDED}: it is about to exit. */
    HALTING,
    /** A question whose answer is not to be echoed. */
    SECRET_QUESTION
  }

  static Frame read(SocketChannel channel) throws IOException {
    ByteBuffer header = readFully(channel, HEADER_BYTES);
    int kind = header.get();
    int lengthBytes = header.getInt();
    if (kind < 0
        || kind >= Kind.values().length
        || lengthBytes < 0
        || lengthBytes > MAX_TEXT_BYTES) {
      throw new IOException("the other end does not speak the command protocol");
    }
    return new Frame(
        Kind.values()[kind], new String(readFully(channel, lengthBytes).array(), UTF_8));
  }

  void write(SocketChannel channel) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    ByteBuffer buffer = ByteBuffer.allocate(HEADER_BYTES + bytes.length);
    buffer.put((byte) kind.ordinal()).putInt(bytes.length).put(bytes).flip();
    while (buffer.hasRemaining()) {
      channel.write(buffer);
    }
  }

  private static ByteBuffer readFully(SocketChannel channel, int lengthBytes) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(lengthBytes);
    while (buffer.hasRemaining()) {
      if (channel.read(buffer) < 0) {
        throw new EOFException();
      }
    }
    return buffer.flip();
  }
}
