package cairn.net.transport;

import cairn.net.Exchange;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.socket.DatagramPacket;
import java.net.InetSocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An exchange of UDP datagrams. The request belongs to the {@link DatagramServer}. */
final class DatagramExchange implements Exchange {
  private final Channel channel;
  private final DatagramPacket packet;
  private final Traffic traffic;
  private @Nullable ByteBuf reply;
  private boolean ended;

  DatagramExchange(Channel channel, DatagramPacket packet, Traffic traffic) {
    this.channel = channel;
    this.packet = packet;
    this.traffic = traffic;
  }

  @Override
  public InetSocketAddress client() {
    return packet.sender();
  }

  @Override
  public InetSocketAddress server() {
    return packet.recipient();
  }

  @Override
  public ByteBuf request() {
    return packet.content();
  }

  @Override
  public void reserve(int replyBytes, Runnable action) {
    action.run();
  }

  @Override
  public ByteBuf startReply(int expectedBytes) {
    discardReply();
    reply = channel.alloc().directBuffer(expectedBytes);
    return reply;
  }

  @Override
  public void send() {
    if (!ended && channel.isWritable()) {
      ByteBuf bytes = Objects.requireNonNull(reply, "no reply was started");
      traffic.outBytes().add(bytes.readableBytes());
      channel.writeAndFlush(new DatagramPacket(bytes.retain(), packet.sender()));
    }
    drop();
  }

  @Override
  public void drop() {
    ended = true;
    discardReply();
  }

  @Override
  public void disconnect(String reason) {
    drop();
  }

  @Override
  public void execute(Runnable task) {
    channel.eventLoop().execute(task);
  }

  private void discardReply() {
    if (reply != null) {
      reply.release();
      reply = null;
    }
  }
}
