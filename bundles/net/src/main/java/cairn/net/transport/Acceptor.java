package cairn.net.transport;

import io.netty.channel.ChannelInitializer;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.socket.SocketChannel;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Admits connections to one port, up to its limit. */
final class Acceptor extends ChannelInitializer<SocketChannel> {
  private static final Logger LOG = LoggerFactory.getLogger(Acceptor.class);

  private final Service service;
  private final ChannelGroup channels;
  private final Semaphore places;
  private final AtomicBoolean refusing = new AtomicBoolean();

  Acceptor(Service service, ChannelGroup channels) {
    this.service = service;
    this.channels = channels;
    this.places = new Semaphore(service.limits().connections());
  }

  @Override
  protected void initChannel(SocketChannel channel) {
    if (places.tryAcquire()) {
      refusing.set(false);
      channel.pipeline().addLast(new Connection(channel, service, places::release));
      channels.add(channel);
      return;
    }
    if (!refusing.getAndSet(true)) {
      LOG.warn(
          "Refusing clients: {} has its limit of {} connections",
          channel.localAddress(),
          service.limits().connections());
    }
    channel.close();
  }
}
