package cairn.net.transport;

import cairn.net.Exchange;
import cairn.net.Framing;
import io.netty.buffer.ByteBuf;
import java.net.InetSocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An exchange on a TCP connection. */
final class StreamExchange implements Exchange {
  private final Connection connection;
  private final ByteBuf request;
  private int chargeBytes;
  private @Nullable ByteBuf reply;
  private boolean ended;

  StreamExchange(Connection connection, ByteBuf request, int chargeBytes) {
    this.connection = connection;
    this.request = request;
    this.chargeBytes = chargeBytes;
  }

  @Override
  public InetSocketAddress client() {
    return connection.client();
  }

  @Override
  public InetSocketAddress server() {
    return connection.server();
  }

  @Override
  public ByteBuf request() {
    return request;
  }

  @Override
  public void reserve(int replyBytes, Runnable action) {
    if (replyBytes <= chargeBytes) {
      action.run();
    } else {
      connection.reserve(this, replyBytes - chargeBytes, action);
    }
  }

  void charged(int bytes) {
    chargeBytes += bytes;
  }

  @Override
  public ByteBuf startReply(int expectedBytes) {
    if (ended) {
      throw new IllegalStateException("the exchange has ended");
    }
    discardReply();
    reply = connection.allocator().directBuffer(Framing.PREFIX_BYTES + expectedBytes);
    return reply.writerIndex(Framing.PREFIX_BYTES);
  }

  @Override
  public void send() {
    if (!ended) {
      ByteBuf framed = Objects.requireNonNull(reply, "no reply was started");
      ended = true;
      request.release();
      connection.send(framed, chargeBytes);
    }
  }

  @Override
  public void drop() {
    if (!ended) {
      ended = true;
      request.release();
      discardReply();
      connection.account().release(chargeBytes);
    }
  }

  @Override
  public void disconnect(String reason) {
    drop();
    connection.disconnect(reason);
  }

  @Override
  public void execute(Runnable task) {
    connection.execute(task);
  }

  private void discardReply() {
    if (reply != null) {
      reply.release();
      reply = null;
    }
  }
}
