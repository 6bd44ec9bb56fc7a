package cairn.net.transport;

import cairn.net.MessageHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands each datagram on a port to its handler. */
final class DatagramServer extends SimpleChannelInboundHandler<DatagramPacket> {
  private static final Logger LOG = LoggerFactory.getLogger(DatagramServer.class);

  private final MessageHandler handler;
  private final Traffic traffic;

  DatagramServer(MessageHandler handler, Traffic traffic) {
    super(DatagramPacket.class);
    this.handler = handler;
    this.traffic = traffic;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
    traffic.inBytes().add(packet.content().readableBytes());
    var exchange = new DatagramExchange(context.channel(), packet, traffic);
    try {
      handler.serve(exchange);
    } finally {
      exchange.drop();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.debug("A datagram was not served", cause);
  }
}
