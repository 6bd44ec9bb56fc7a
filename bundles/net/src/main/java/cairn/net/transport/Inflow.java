package cairn.net.transport;

import static cairn.net.transport.ReadBuffers.READ_AFTER_LONG_BYTES;
import static cairn.net.transport.ReadBuffers.READ_BYTES;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Hands a link's input to the reads that its server asks for. Only its event loop may call it. */
final class Inflow {
  private final Queue<ByteBuf> input = new ArrayDeque<>();
  private @Nullable ByteBuf into;
  private @Nullable ByteBuf window;
  private @Nullable Runnable action;
  private int missingBytes;
  private boolean lastWasInPlace;

  /** Asks for the next bytes. Without a buffer they are discarded. */
  void want(@Nullable ByteBuf buffer, int bytes, Runnable then) {
    if (action != null) {
      throw new IllegalStateException("a link reads one thing at a time");
    }
    into = buffer;
    missingBytes = bytes;
    action = then;
  }

  /** Where the socket's next bytes should go: to the server's own buffer, if it wants many. */
  ByteBuf nextReadBuffer(ByteBufAllocator allocator) {
    window = null;
    if (into == null || !into.isDirect() || missingBytes < READ_BYTES || !input.isEmpty()) {
      return allocator.directBuffer(lastWasInPlace ? READ_AFTER_LONG_BYTES : READ_BYTES);
    }
    window = into.retainedSlice(into.writerIndex(), missingBytes).clear();
    return window;
  }

  void add(ByteBuf read) {
    lastWasInPlace = read == window;
    window = null;
    if (lastWasInPlace && into != null) {
      into.writerIndex(into.writerIndex() + read.readableBytes());
      missingBytes -= read.readableBytes();
      read.release();
    } else {
      input.add(read);
    }
  }

  /** Completes the read that is asked for, and runs its action; false if it cannot. */
  boolean completeOne() {
    Runnable then = action;
    while (then != null && missingBytes > 0 && !input.isEmpty()) {
      ByteBuf first = input.element();
      int bytes = Math.min(missingBytes, first.readableBytes());
      if (into == null) {
        first.skipBytes(bytes);
      } else {
        into.writeBytes(first, bytes);
      }
      missingBytes -= bytes;
      if (!first.isReadable()) {
        input.remove().release();
      }
    }
    if (then == null || missingBytes > 0) {
      return false;
    }
    action = null;
    into = null;
    then.run();
    return true;
  }

  /** How many buffers wait to be taken. */
  int pending() {
    return input.size();
  }

  void close() {
    input.forEach(ByteBuf::release);
    input.clear();
    into = null;
    action = null;
  }
}
