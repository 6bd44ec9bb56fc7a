package cairn.net.transport;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.socket.SocketChannel;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Admits connections to one port, up to its limit. */
final class Acceptor extends ChannelInitializer<SocketChannel> {
  private static final Logger LOG = LoggerFactory.getLogger(Acceptor.class);

  private final Limits limits;
  private final BiFunction<SocketChannel, Runnable, ChannelHandler> connections;
  private final ChannelGroup channels;
  private final Semaphore places;
  private final AtomicBoolean refusing = new AtomicBoolean();

  /** The function makes a connection's handler, which runs the callback to give up its place. */
  Acceptor(
      Limits limits,
      BiFunction<SocketChannel, Runnable, ChannelHandler> connections,
      ChannelGroup channels) {
    this.limits = limits;
    this.connections = connections;
    this.channels = channels;
    this.places = new Semaphore(limits.connections());
  }

  @Override
  protected void initChannel(SocketChannel channel) {
    if (places.tryAcquire()) {
      refusing.set(false);
      channel.pipeline().addLast(connections.apply(channel, places::release));
      channels.add(channel);
      return;
    }
    if (!refusing.getAndSet(true)) {
      LOG.warn(
          "Refusing clients: {} has its limit of {} connections",
          channel.localAddress(),
          limits.connections());
    }
    channel.close();
  }
}
