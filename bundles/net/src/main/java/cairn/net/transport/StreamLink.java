package cairn.net.transport;

import cairn.net.Link;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.SocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A {@link Link} on a Netty channel. */
final class StreamLink extends ChannelInboundHandlerAdapter implements Link {
  private static final Logger LOG = LoggerFactory.getLogger(StreamLink.class);

  private final SocketChannel channel;
  private final InetSocketAddress client;
  private final InetSocketAddress server;
  private final Limits limits;
  private final Traffic traffic;
  private final Consumer<Link> opened;
  private final Runnable whenGone;
  private final Account account;
  private final Outbox outbox;
  private final Inflow inflow = new Inflow();
  private final Set<Future<?>> timers = new HashSet<>();
  private Runnable whenClosed = () -> {};
  private long unchargedBytes;
  private boolean pulling;
  private boolean finishing;

  StreamLink(
      SocketChannel channel,
      Limits limits,
      SharedMemory shared,
      Traffic traffic,
      Consumer<Link> opened,
      Runnable whenGone) {
    this.channel = channel;
    this.client = channel.remoteAddress();
    this.server = channel.localAddress();
    this.limits = limits;
    this.traffic = traffic;
    this.opened = opened;
    this.whenGone = whenGone;
    this.account = new Account(limits, shared, this::execute);
    this.outbox = new Outbox(channel, traffic, account);
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    channel.config().setRecvByteBufAllocator(new ReadBuffers(inflow::nextReadBuffer));
    watch();
    guarded(() -> opened.accept(this));
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object read) {
    ByteBuf bytes = (ByteBuf) read;
    traffic.inBytes().add(bytes.readableBytes());
    outbox.beginBatch();
    inflow.add(bytes);
    pull();
    if (inflow.pending() > ReadBuffers.MAX_PENDING_READS) {
      disconnect("it hung up with requests waiting");
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    outbox.endBatch();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    fail(cause);
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext context) {
    List.copyOf(timers).forEach(timer -> timer.cancel(false));
    inflow.close();
    account.close(whenGone);
    whenClosed.run();
  }

  @Override
  public InetSocketAddress client() {
    return client;
  }

  @Override
  public InetSocketAddress server() {
    return server;
  }

  @Override
  public void whenClosed(Runnable action) {
    whenClosed = action;
  }

  @Override
  public void read(ByteBuf into, int bytes, Runnable action) {
    inflow.want(into, bytes, action);
    pull();
  }

  @Override
  public void skip(int bytes, Runnable action) {
    inflow.want(null, bytes, action);
    pull();
  }

  @Override
  public ByteBuf allocate(int bytes) {
    return channel.alloc().directBuffer(bytes, bytes);
  }

  @Override
  public boolean tryReserve(int bytes) {
    return channel.isOpen() && !outbox.isBackedUp() && account.tryTake(bytes);
  }

  @Override
  public void reserveLater(int bytes, Runnable action) {
    outbox.whenClear(
        () -> {
          if (channel.isOpen()) {
            account.takeLater(bytes, action);
          }
        });
  }

  @Override
  public void release(int bytes) {
    account.release(bytes);
  }

  @Override
  public void send(ByteBuf bytes, boolean charged, int releasedBytes) {
    if (charged) {
      outbox.send(bytes, releasedBytes);
      return;
    }
    int length = bytes.readableBytes();
    unchargedBytes += length;
    outbox.send(bytes, releasedBytes).addListener(_ -> left(length));
  }

  @Override
  public void schedule(Duration delay, Runnable task) {
    if (channel.isOpen()) {
      var timer =
          channel.eventLoop().schedule(() -> guarded(task), delay.toNanos(), TimeUnit.NANOSECONDS);
      timers.add(timer);
      timer.addListener(_ -> timers.remove(timer));
    }
  }

  @Override
  public void finish() {
    finishing = true;
    channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
  }

  @Override
  public void disconnect(String reason) {
    LOG.debug("Closing the connection from {}: {}", client, reason);
    channel.close();
  }

  @Override
  public void execute(Runnable task) {
    try {
      channel.eventLoop().execute(() -> guarded(task));
    } catch (RejectedExecutionException stopped) {
      LOG.debug("Work for {} came after the network had stopped", client);
    }
  }

  private void left(int bytes) {
    boolean wasHeldUp = isHeldUp();
    unchargedBytes -= bytes;
    if (wasHeldUp && !isHeldUp()) {
      execute(this::pull);
    }
  }

  private boolean isHeldUp() {
    return unchargedBytes > limits.allowanceBytes();
  }

  /** An action that asks for the next read returns here, so the stack does not grow. */
  private void pull() {
    if (pulling) {
      return;
    }
    pulling = true;
    try {
      boolean going = true;
      while (going && channel.isOpen() && !finishing && !isHeldUp()) {
        going = inflow.completeOne();
      }
    } finally {
      pulling = false;
    }
    channel.config().setAutoRead(inflow.pending() == 0);
  }

  private void watch() {
    if (outbox.hasStalled()) {
      LOG.info("Closing the connection from {}, which has stalled", client);
      channel.close();
    }
    schedule(limits.stall(), this::watch);
  }

  private void guarded(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | OutOfMemoryError failure) {
      fail(failure);
    }
  }

  private void fail(Throwable cause) {
    if (!(cause instanceof IOException)) {
      LOG.error("Failed to serve {}", client, cause);
    }
    disconnect(cause.toString());
  }
}
