package cairn.net.transport;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import java.util.function.Function;

/** Lets a connection choose where each read from its socket goes. */
final class ReadBuffers extends DefaultMaxMessagesRecvByteBufAllocator {
  /** The largest buffer that Netty's pool keeps for each thread. */
  static final int READ_BYTES = 32 << 10;

  /** After a long message another is likely, and whatever is read with its start gets copied. */
  static final int READ_AFTER_LONG_BYTES = 1 << 10;

  /** Netty reads even a paused socket once its client has hung up. */
  static final int MAX_PENDING_READS = 4;

  private static final int READS_PER_TURN = 4;

  private final Function<ByteBufAllocator, ByteBuf> choice;

  ReadBuffers(Function<ByteBufAllocator, ByteBuf> choice) {
    super(READS_PER_TURN);
    this.choice = choice;
  }

  @Override
  public MaxMessageHandle newHandle() {
    return new MaxMessageHandle() {
      @Override
      public ByteBuf allocate(ByteBufAllocator allocator) {
        return choice.apply(allocator);
      }

      @Override
      public int guess() {
        return attemptedBytesRead();
      }
    };
  }
}
