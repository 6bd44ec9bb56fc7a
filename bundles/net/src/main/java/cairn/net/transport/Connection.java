package cairn.net.transport;

import cairn.net.Exchange;
import cairn.net.Framing;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.SocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One client's connection: it reads for as long as there is memory. All on one event loop. */
final class Connection extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

  private final SocketChannel channel;
  private final InetSocketAddress client;
  private final InetSocketAddress server;
  private final Service service;
  private final Runnable whenGone;
  private final Account account;
  private final Outbox outbox;
  private final Assembler assembler;
  private final Queue<ByteBuf> input = new ArrayDeque<>();

  private @Nullable StreamExchange reserving;
  private @Nullable Future<?> watchdog;
  private boolean paused;
  private long received;
  private long dueReceived;

  /** The callback runs when the connection has closed and holds nothing. */
  Connection(SocketChannel channel, Service service, Runnable whenGone) {
    this.channel = channel;
    this.client = channel.remoteAddress();
    this.server = channel.localAddress();
    this.service = service;
    this.whenGone = whenGone;
    this.account = new Account(service.limits(), service.shared(), this::execute);
    this.outbox = new Outbox(channel, service.traffic(), account);
    this.assembler = new Assembler(service.framing(), this);
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    channel
        .config()
        .setRecvByteBufAllocator(
            new ReadBuffers(pool -> assembler.nextReadBuffer(pool, !input.isEmpty())));
    long millis = service.limits().stall().toMillis();
    watchdog =
        channel
            .eventLoop()
            .scheduleWithFixedDelay(this::checkProgress, millis, millis, TimeUnit.MILLISECONDS);
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object read) {
    ByteBuf bytes = (ByteBuf) read;
    service.traffic().inBytes().add(bytes.readableBytes());
    outbox.beginBatch();
    if (!assembler.takeInPlace(bytes)) {
      input.add(bytes);
      takeInput();
    }
    if (input.size() > ReadBuffers.MAX_PENDING_READS) {
      disconnect("it hung up with requests waiting");
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    outbox.endBatch();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException)) {
      LOG.error("Failed to serve {}", client, cause);
    }
    disconnect(cause.toString());
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext context) {
    if (watchdog != null) {
      watchdog.cancel(false);
    }
    input.forEach(ByteBuf::release);
    input.clear();
    assembler.close();
    if (reserving != null) {
      reserving.drop();
    }
    account.close(whenGone);
  }

  /** Finds memory for the next message, and hands it to the assembler. */
  void admit(int messageBytes) {
    int chargeBytes = messageBytes + Exchange.SHORT_REPLY_BYTES;
    if (account.tryTake(chargeBytes)) {
      begin(messageBytes, chargeBytes);
    } else {
      pause();
      account.takeLater(chargeBytes, () -> resume(() -> begin(messageBytes, chargeBytes)));
    }
  }

  void dispatch(StreamExchange exchange) {
    received++;
    try {
      service.handler().serve(exchange);
    } catch (RuntimeException | OutOfMemoryError failure) {
      exchange.drop();
      throw failure;
    }
  }

  /**
   * Adds to the charge of the exchange that is being dispatched, and then runs the action. A client
   * that is not taking its replies gets no memory for more.
   */
  void reserve(StreamExchange exchange, int bytes, Runnable action) {
    if (!outbox.isBackedUp() && account.tryTake(bytes)) {
      exchange.charged(bytes);
      action.run();
      return;
    }
    reserving = exchange;
    Runnable proceed =
        () -> {
          exchange.charged(bytes);
          action.run();
          reserving = null;
        };
    pause();
    outbox.whenClear(() -> account.takeLater(bytes, () -> resume(proceed)));
  }

  void disconnect(String reason) {
    LOG.debug("Closing the connection from {}: {}", client, reason);
    channel.close();
  }

  void execute(Runnable task) {
    try {
      channel.eventLoop().execute(task);
    } catch (RejectedExecutionException stopped) {
      LOG.debug("Work for {} came after the network had stopped", client);
    }
  }

  InetSocketAddress client() {
    return client;
  }

  InetSocketAddress server() {
    return server;
  }

  ByteBufAllocator allocator() {
    return channel.alloc();
  }

  Account account() {
    return account;
  }

  /** Sends a message that begins with room for its prefix, and then releases its charge. */
  void send(ByteBuf framed, int chargeBytes) {
    framed.setInt(0, service.framing().prefix(framed.readableBytes() - Framing.PREFIX_BYTES));
    outbox.send(framed, chargeBytes);
  }

  private void begin(int messageBytes, int chargeBytes) {
    ByteBuf body;
    try {
      body = channel.alloc().directBuffer(messageBytes, messageBytes);
    } catch (OutOfMemoryError failure) {
      account.release(chargeBytes);
      throw failure;
    }
    assembler.admitted(new StreamExchange(this, body, chargeBytes));
  }

  private void takeInput() {
    while (!input.isEmpty() && !paused && channel.isOpen()) {
      assembler.takeSome(input.element());
      if (!input.element().isReadable()) {
        input.remove().release();
      }
    }
  }

  private void pause() {
    paused = true;
    channel.config().setAutoRead(false);
  }

  private void resume(Runnable action) {
    paused = false;
    try {
      action.run();
      takeInput();
      channel.config().setAutoRead(!paused);
    } catch (RuntimeException | OutOfMemoryError failure) {
      channel.pipeline().fireExceptionCaught(failure);
    }
  }

  /** What was under way at the last check must have moved on by a whole message. */
  private void checkProgress() {
    if (received < dueReceived || outbox.hasStalled()) {
      LOG.info("Closing the connection from {}, which has stalled", client);
      channel.close();
    }
    dueReceived = assembler.isInMessage() ? received + 1 : received;
  }
}
