package cairn.net.transport;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import org.jspecify.annotations.Nullable;

/** One connection's replies, flushed in batches. Only its event loop may call it. */
final class Outbox {
  /** Beyond this a batch saves nothing, and keeps the client idle. */
  private static final int BATCH_BYTES = 64 << 10;

  private final Channel channel;
  private final Traffic traffic;
  private final Account account;

  private int unflushedBytes;
  private long unsentBytes;
  private @Nullable Runnable whenClear;
  private boolean flushComing;
  private long queued;
  private long sent;
  private long dueSent;

  Outbox(Channel channel, Traffic traffic, Account account) {
    this.channel = channel;
    this.traffic = traffic;
    this.account = account;
  }

  /** Sends a message, and then releases its charge. */
  ChannelFuture send(ByteBuf framed, int chargeBytes) {
    int bytes = framed.readableBytes();
    traffic.outBytes().add(bytes);
    queued++;
    unsentBytes += bytes;
    ChannelFuture write = channel.write(framed);
    write.addListener(
        written -> {
          sent++;
          unsentBytes -= bytes;
          account.release(chargeBytes);
          if (!written.isSuccess()) {
            channel.close();
          } else if (whenClear != null) {
            whenClear(whenClear);
          }
        });
    unflushedBytes += bytes;
    if (unflushedBytes >= BATCH_BYTES) {
      flush();
    } else if (!flushComing) {
      flushComing = true;
      channel.eventLoop().execute(this::endBatch);
    }
    return write;
  }

  /** Whether replies are waiting for the socket, and not only for the end of their batch. */
  boolean isBackedUp() {
    return unsentBytes >= BATCH_BYTES;
  }

  /** Runs the action once it is not backed up; never, if the connection fails first. */
  void whenClear(Runnable action) {
    whenClear = isBackedUp() ? action : null;
    if (whenClear == null) {
      action.run();
    }
  }

  /** Promises a call of {@link #endBatch}. */
  void beginBatch() {
    flushComing = true;
  }

  void endBatch() {
    flushComing = false;
    if (unflushedBytes > 0) {
      flush();
    }
  }

  /** Whether none has left of the messages that were waiting at the last call. */
  boolean hasStalled() {
    boolean stalled = sent < dueSent;
    dueSent = Math.min(queued, sent + 1);
    return stalled;
  }

  private void flush() {
    unflushedBytes = 0;
    channel.flush();
  }
}
