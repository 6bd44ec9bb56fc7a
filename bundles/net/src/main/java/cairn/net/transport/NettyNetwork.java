package cairn.net.transport;

import cairn.api.node.Counters;
import cairn.api.node.Node;
import cairn.net.Framing;
import cairn.net.Link;
import cairn.net.Listener;
import cairn.net.MessageHandler;
import cairn.net.Network;
import io.netty.bootstrap.AbstractBootstrap;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.LoggerFactory;

/** The event loops and the buffer pool. It uses epoll where Netty has it for the machine. */
@Component(
    immediate = true,
    service = {Network.class, Counters.class})
public final class NettyNetwork implements Network, Counters, AutoCloseable {
  private static final int PAGE_BYTES = 8 << 10;

  /** Chunks of 16 MiB, so that a stream of 1 MiB messages does not keep making and freeing them. */
  private static final int CHUNK_PAGES_LOG2 = 11;

  /** An idle client that has vanished loses its connection, and its locks, after two minutes. */
  private static final int PROBE_AFTER_SECONDS = 60;

  private static final int PROBE_EVERY_SECONDS = 15;
  private static final int PROBES = 4;

  private static final int STOP_SECONDS = 5;

  private final Node node;
  private final Limits limits;
  private final SharedMemory shared;
  private final Traffic traffic = new Traffic();
  private final boolean epoll = Epoll.isAvailable();
  private final EventLoopGroup loops;
  private final ByteBufAllocator allocator;

  @Activate
  public NettyNetwork(@Reference Node node) {
    this(node, Limits.DEFAULT);
  }

  NettyNetwork(Node node, Limits limits) {
    this.node = node;
    this.limits = limits;
    this.shared = new SharedMemory(limits.sharedBytes());
    if (System.getProperty("io.netty.leakDetection.level") == null) {
      ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
    }
    if (!epoll) {
      LoggerFactory.getLogger(NettyNetwork.class)
          .info("Using NIO, for want of epoll: {}", Epoll.unavailabilityCause().toString());
    }
    int threads = Math.min(Runtime.getRuntime().availableProcessors(), 16);
    loops =
        new MultiThreadIoEventLoopGroup(
            threads,
            new DefaultThreadFactory("net", true),
            epoll ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
    allocator =
        new PooledByteBufAllocator(
            true,
            0,
            Math.min(threads, 4),
            PAGE_BYTES,
            CHUNK_PAGES_LOG2,
            PooledByteBufAllocator.defaultSmallCacheSize(),
            PooledByteBufAllocator.defaultNormalCacheSize(),
            false);
  }

  @Override
  public Listener listen(int standardPort, Framing framing, MessageHandler handler)
      throws IOException {
    var service = new Service(framing, handler, limits, shared, traffic);
    return accept(standardPort, (channel, whenGone) -> new Connection(channel, service, whenGone));
  }

  @Override
  public Listener listenForLinks(int standardPort, Consumer<Link> opened) throws IOException {
    return accept(
        standardPort,
        (channel, whenGone) -> new StreamLink(channel, limits, shared, traffic, opened, whenGone));
  }

  private Listener accept(
      int standardPort, BiFunction<SocketChannel, Runnable, ChannelHandler> connections)
      throws IOException {
    ChannelGroup channels = new DefaultChannelGroup(loops.next(), true);
    ChannelFactory<ServerChannel> factory =
        epoll ? EpollServerSocketChannel::new : NioServerSocketChannel::new;
    ServerBootstrap bootstrap =
        new ServerBootstrap()
            .group(loops)
            .channelFactory(factory)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childOption(ChannelOption.ALLOCATOR, allocator)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childOption(ChannelOption.SO_KEEPALIVE, true)
            .childHandler(new Acceptor(limits, connections, channels));
    if (epoll) {
      bootstrap
          .childOption(EpollChannelOption.TCP_KEEPIDLE, PROBE_AFTER_SECONDS)
          .childOption(EpollChannelOption.TCP_KEEPINTVL, PROBE_EVERY_SECONDS)
          .childOption(EpollChannelOption.TCP_KEEPCNT, PROBES);
    }
    return bind(bootstrap, "TCP", standardPort, channels);
  }

  @Override
  public Listener listenForDatagrams(int standardPort, MessageHandler handler) throws IOException {
    ChannelFactory<Channel> factory = epoll ? EpollDatagramChannel::new : NioDatagramChannel::new;
    Bootstrap bootstrap =
        new Bootstrap()
            .group(loops)
            .channelFactory(factory)
            .option(ChannelOption.ALLOCATOR, allocator)
            .handler(new DatagramServer(handler, traffic));
    return bind(bootstrap, "UDP", standardPort, new DefaultChannelGroup(loops.next(), true));
  }

  @Override
  public Map<String, Long> totals() {
    return Map.of(NET_IN_BYTES, traffic.inBytes().sum(), NET_OUT_BYTES, traffic.outBytes().sum());
  }

  @Deactivate
  @Override
  public void close() {
    loops.shutdownGracefully(0, STOP_SECONDS, TimeUnit.SECONDS).awaitUninterruptibly();
  }

  long lentBytes() {
    return shared.lentBytes();
  }

  private Listener bind(
      AbstractBootstrap<?, ?> bootstrap, String transport, int standardPort, ChannelGroup channels)
      throws IOException {
    var address = new InetSocketAddress(node.listenAddress(), node.port(standardPort));
    ChannelFuture bound = bootstrap.bind(address).awaitUninterruptibly();
    if (!bound.isSuccess()) {
      String cause = String.valueOf(bound.cause().getMessage()).replaceFirst("^.*: ", "");
      throw new IOException(
          "cannot listen on %s port %d of %s: %s"
              .formatted(transport, address.getPort(), address.getHostString(), cause),
          bound.cause());
    }
    channels.add(bound.channel());
    return new OpenPort((InetSocketAddress) bound.channel().localAddress(), channels);
  }

  private record OpenPort(InetSocketAddress address, ChannelGroup channels) implements Listener {
    @Override
    public void close() {
      channels.close().awaitUninterruptibly();
    }
  }
}
