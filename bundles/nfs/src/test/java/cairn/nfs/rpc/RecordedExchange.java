package cairn.nfs.rpc;

import cairn.net.Exchange;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;

/** An exchange without a network, for messages made of whole words. */
final class RecordedExchange implements Exchange {
  private final ByteBuf request;
  private final String client;
  private ByteBuf reply;
  boolean sent;
  boolean disconnected;

  RecordedExchange(String client, int... words) {
    this.client = client;
    this.request = Unpooled.buffer();
    for (int word : words) {
      request.writeInt(word);
    }
  }

  List<Integer> replyWords() {
    List<Integer> words = new ArrayList<>();
    for (int at = 0; sent && at < reply.writerIndex(); at += Integer.BYTES) {
      words.add(reply.getInt(at));
    }
    return words;
  }

  @Override
  public InetSocketAddress client() {
    return new InetSocketAddress(InetAddress.ofLiteral(client), 700);
  }

  @Override
  public InetSocketAddress server() {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), 2049);
  }

  @Override
  public ByteBuf request() {
    return request;
  }

  @Override
  public void reserve(int replyBytes, Runnable action) {
    action.run();
  }

  @Override
  public ByteBuf startReply(int expectedBytes) {
    reply = Unpooled.buffer(expectedBytes);
    return reply;
  }

  @Override
  public void send() {
    sent = true;
  }

  @Override
  public void drop() {
    reply = null;
  }

  @Override
  public void disconnect(String reason) {
    disconnected = true;
  }

  @Override
  public void execute(Runnable task) {
    task.run();
  }
}
