package cairn.net.transport;

import cairn.net.Framing;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import org.jspecify.annotations.Nullable;

/** One connection's replies, flushed in batches. Only its event loop may call it. */
final class Outbox {
  /** Beyond this a batch saves nothing, and keeps the client idle. */
  private static final int BATCH_BYTES = 64 << 10;

  private final Channel channel;
  private final Service service;
  private final Account account;

  private int unflushedBytes;
  private long unsentBytes;
  private @Nullable Runnable whenClear;
  private boolean flushComing;
  private long queued;
  private long sent;

  Outbox(Channel channel, Service service, Account account) {
    this.channel = channel;
    this.service = service;
    this.account = account;
  }

  /** Sends a message that begins with room for its prefix, and then releases its charge. */
  void send(ByteBuf framed, int chargeBytes) {
    int bytes = framed.readableBytes();
    framed.setInt(0, service.framing().prefix(bytes - Framing.PREFIX_BYTES));
    service.traffic().outBytes().add(bytes);
    queued++;
    unsentBytes += bytes;
    channel
        .write(framed)
        .addListener(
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

  long queued() {
    return queued;
  }

  long sent() {
    return sent;
  }

  private void flush() {
    unflushedBytes = 0;
    channel.flush();
  }
}
