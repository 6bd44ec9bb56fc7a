package cairn.net.transport;

import static cairn.net.transport.ReadBuffers.READ_AFTER_LONG_BYTES;
import static cairn.net.transport.ReadBuffers.READ_BYTES;

import cairn.net.Framing;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import org.jspecify.annotations.Nullable;

/** Puts one connection's messages together from its stream. Only its event loop may call it. */
final class Assembler {
  private final Framing framing;
  private final Connection connection;

  private int prefix;
  private int prefixBytes;
  private int missingBytes;
  private boolean lastWasLong;
  private @Nullable StreamExchange message;
  private @Nullable ByteBuf window;

  Assembler(Framing framing, Connection connection) {
    this.framing = framing;
    this.connection = connection;
  }

  /** Where the next read should go: into the message itself, if much of that is to come. */
  ByteBuf nextReadBuffer(ByteBufAllocator allocator, boolean inputPending) {
    window = null;
    if (message == null || missingBytes < READ_BYTES || inputPending) {
      boolean atStart = message == null;
      return allocator.directBuffer(lastWasLong && atStart ? READ_AFTER_LONG_BYTES : READ_BYTES);
    }
    ByteBuf body = message.request();
    window = body.retainedSlice(body.writerIndex(), missingBytes).clear();
    return window;
  }

  /** Takes a buffer that was read into, if it is a part of the message itself. */
  boolean takeInPlace(ByteBuf read) {
    if (read != window || message == null) {
      return false;
    }
    window = null;
    int bytes = read.readableBytes();
    read.release();
    ByteBuf body = message.request();
    body.writerIndex(body.writerIndex() + bytes);
    advance(message, bytes);
    return true;
  }

  /** Takes some of the input: at most one prefix, or one fragment. */
  void takeSome(ByteBuf input) {
    if (message != null && prefixBytes == Framing.PREFIX_BYTES) {
      int bytes = Math.min(missingBytes, input.readableBytes());
      message.request().writeBytes(input, bytes);
      advance(message, bytes);
      return;
    }
    while (prefixBytes < Framing.PREFIX_BYTES && input.isReadable()) {
      prefix = prefix << Byte.SIZE | input.readUnsignedByte();
      prefixBytes++;
    }
    if (prefixBytes == Framing.PREFIX_BYTES) {
      beginFragment();
    }
  }

  /** Goes on with the message whose first prefix was taken, now that there is memory for it. */
  void admitted(StreamExchange exchange) {
    message = exchange;
    advance(exchange, 0);
  }

  boolean isInMessage() {
    return message != null;
  }

  void close() {
    if (message != null) {
      message.drop();
      message = null;
    }
  }

  private void beginFragment() {
    int bytes = framing.fragmentBytes(prefix);
    int earlierBytes = message == null ? 0 : message.request().writerIndex();
    if (bytes < 0 || bytes > framing.maxMessageBytes() - earlierBytes) {
      connection.disconnect("a message is longer than " + framing.maxMessageBytes() + " bytes");
      return;
    }
    missingBytes = bytes;
    if (message == null) {
      connection.admit(framing.endsMessage(prefix) ? bytes : framing.maxMessageBytes());
    } else {
      advance(message, 0);
    }
  }

  private void advance(StreamExchange exchange, int bytes) {
    missingBytes -= bytes;
    if (missingBytes > 0) {
      return;
    }
    prefixBytes = 0;
    if (framing.endsMessage(prefix)) {
      message = null;
      lastWasLong = exchange.request().readableBytes() > 2 * READ_BYTES;
      connection.dispatch(exchange);
    }
  }
}
