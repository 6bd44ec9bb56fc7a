package cairn.net.transport;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.node.Counters;
import cairn.api.node.Node;
import cairn.net.Exchange;
import cairn.net.Framing;
import cairn.net.Listener;
import cairn.net.MessageHandler;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class NettyNetworkTest {
  private static final int MAX_BYTES = 1 << 20;
  private static final int LAST = 1 << 31;
  private static final Limits SMALL =
      new Limits(4, 16 << 10, 2 << 20, 3 << 20, Duration.ofHours(1));

  private final List<AutoCloseable> opened = new ArrayList<>();
  private final BlockingQueue<Exchange> held = new LinkedBlockingQueue<>();
  private final AtomicLong mostLentBytes = new AtomicLong();
  private NettyNetwork network;
  private Listener listener;

  @AfterEach
  void close() throws Exception {
    for (AutoCloseable each : opened.reversed()) {
      each.close();
    }
  }

  @Test
  void messagesOfAnySizeAndFragmentationComeBackWhole() throws Exception {
    listen(SMALL, NettyNetworkTest::echo);
    Socket socket = connect();
    var random = new Random(1);
    List<byte[]> messages = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      byte[] message = new byte[random.nextInt(1 + (1 << random.nextInt(21)))];
      random.nextBytes(message);
      messages.add(message);
    }
    Thread.ofPlatform().start(() -> messages.forEach(m -> sendInFragments(socket, m, random)));

    for (byte[] message : messages) {
      assertThat(ByteBuffer.wrap(receive(socket))).isEqualTo(ByteBuffer.wrap(message));
    }
    awaitAllGivenBack();
    assertThat(network.totals().get(Counters.NET_OUT_BYTES))
        .isEqualTo(messages.stream().mapToLong(m -> m.length + 4).sum());
  }

  @Test
  void anOversizedMessageLosesOnlyItsConnection() throws Exception {
    listen(SMALL, NettyNetworkTest::echo);
    Socket whole = connect();
    Socket pieces = connect();
    Socket innocent = connect();

    send(whole, LAST | MAX_BYTES + 1, new byte[0]);
    send(pieces, MAX_BYTES, new byte[MAX_BYTES]);
    send(pieces, LAST | 1, new byte[0]);

    assertClosed(whole);
    assertClosed(pieces);
    send(innocent, LAST | 1, new byte[] {7});
    assertThat(receive(innocent)).containsExactly(7);
    awaitAllGivenBack();
  }

  @Test
  void longRepliesWaitForMemoryWhileShortOnesGoOn() throws Exception {
    listen(
        SMALL,
        exchange -> {
          if (exchange.request().getByte(0) == 0) {
            echo(exchange);
          } else {
            exchange.reserve(MAX_BYTES, () -> held.add(exchange));
          }
        });
    List<Socket> greedy = List.of(connect(), connect(), connect());
    for (Socket socket : greedy) {
      for (int i = 0; i < 20; i++) {
        send(socket, LAST | 1, new byte[] {1});
      }
    }
    List<Exchange> first = List.of(held.take(), held.take(), held.take());

    Socket modest = connect();
    send(modest, LAST | 1, new byte[] {0});
    assertThat(receive(modest)).containsExactly(0);
    assertThat(held.poll(200, MILLISECONDS)).isNull();

    held.addAll(first);
    for (int i = 0; i < 60; i++) {
      Exchange exchange = held.take();
      assertThat(network.lentBytes()).isLessThanOrEqualTo(SMALL.sharedBytes());
      exchange.execute(() -> echo(exchange));
    }
    for (Socket socket : greedy) {
      for (int i = 0; i < 20; i++) {
        assertThat(receive(socket)).containsExactly(1);
      }
    }
    awaitAllGivenBack();
  }

  @Test
  void aClientThatHangsUpWithRequestsInFlightLeavesNothingBehind() throws Exception {
    listen(SMALL, exchange -> exchange.reserve(MAX_BYTES, () -> held.add(exchange)));
    Socket socket = connect();
    for (int i = 0; i < 5; i++) {
      send(socket, LAST | 1, new byte[] {1});
    }
    held.add(held.take());
    socket.close();

    // Nothing is lent for a moment between one request and the next.
    boolean settled = false;
    while (!settled) {
      Exchange exchange = held.poll(200, MILLISECONDS);
      if (exchange != null) {
        exchange.execute(() -> echo(exchange));
      }
      settled = exchange == null && network.lentBytes() == 0;
    }
    assertThat(held).isEmpty();
  }

  @Test
  void aClientThatDoesNotReadHoldsOneLongReply() throws Exception {
    listen(
        Limits.DEFAULT,
        exchange ->
            exchange.reserve(
                MAX_BYTES,
                () -> {
                  mostLentBytes.accumulateAndGet(network.lentBytes(), Math::max);
                  exchange.startReply(MAX_BYTES).writeZero(MAX_BYTES);
                  exchange.send();
                }));
    Socket socket = connect();
    for (int i = 0; i < 100; i++) {
      send(socket, LAST | 1, new byte[] {1});
    }
    Thread.sleep(200);

    for (int i = 0; i < 100; i++) {
      assertThat(receive(socket).length).isEqualTo(MAX_BYTES);
    }
    assertThat(mostLentBytes.get()).isLessThanOrEqualTo(MAX_BYTES);
  }

  @Test
  void aStalledClientIsCutOff() throws Exception {
    listen(new Limits(4, 16 << 10, 2 << 20, 3 << 20, Duration.ofMillis(50)), held::add);
    Socket socket = connect();

    send(socket, LAST | MAX_BYTES, new byte[10]);

    assertClosed(socket);
    awaitAllGivenBack();
  }

  @Test
  void aConnectionBeyondTheLimitIsRefused() throws Exception {
    listen(SMALL, NettyNetworkTest::echo);
    for (int i = 0; i < SMALL.connections(); i++) {
      Socket socket = connect();
      send(socket, LAST, new byte[0]);
      assertThat(receive(socket)).isEmpty();
    }
    assertClosed(connect());
  }

  @Test
  void aTakenPortIsNamedInOneLine() throws Exception {
    listen(SMALL, NettyNetworkTest::echo);
    int port = listener.address().getPort();

    assertThatThrownBy(() -> network.listen(port, new TopBitEnds(), held::add))
        .isInstanceOf(IOException.class)
        .hasMessageStartingWith("cannot listen on TCP port " + port);
  }

  @Test
  void datagramsAreAnswered() throws Exception {
    listen(SMALL, NettyNetworkTest::echo);
    try (Listener port = network.listenForDatagrams(0, NettyNetworkTest::echo);
        var socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      socket.setSoTimeout(60_000);
      socket.send(new DatagramPacket(new byte[] {1, 2}, 2, port.address()));
      var reply = new DatagramPacket(new byte[2], 2);
      socket.receive(reply);
      assertThat(reply.getData()).containsExactly(1, 2);
    }
  }

  private static void echo(Exchange exchange) {
    exchange.startReply(exchange.request().readableBytes()).writeBytes(exchange.request());
    exchange.send();
  }

  private void listen(Limits limits, MessageHandler handler) throws IOException {
    network = new NettyNetwork(new LoopbackNode(), limits);
    opened.add(network);
    listener = network.listen(0, new TopBitEnds(), handler);
    opened.add(listener);
  }

  private Socket connect() throws IOException {
    var socket = new Socket(listener.address().getAddress(), listener.address().getPort());
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(60_000);
    opened.add(socket);
    return socket;
  }

  private void awaitAllGivenBack() throws InterruptedException {
    while (network.lentBytes() != 0) {
      Thread.sleep(10);
    }
  }

  private static void sendInFragments(Socket socket, byte[] message, Random random) {
    ByteBuffer rest = ByteBuffer.wrap(message);
    while (random.nextInt(3) == 0) {
      byte[] fragment = new byte[random.nextInt(rest.remaining() + 1)];
      rest.get(fragment);
      send(socket, fragment.length, fragment);
    }
    byte[] last = new byte[rest.remaining()];
    rest.get(last);
    send(socket, LAST | last.length, last);
  }

  private static void send(Socket socket, int prefix, byte[] body) {
    try {
      socket
          .getOutputStream()
          .write(ByteBuffer.allocate(4 + body.length).putInt(prefix).put(body).array());
    } catch (IOException failure) {
      throw new AssertionError(failure);
    }
  }

  private static byte[] receive(Socket socket) throws IOException {
    var in = new DataInputStream(socket.getInputStream());
    return in.readNBytes(in.readInt() & ~LAST);
  }

  private static void assertClosed(Socket socket) throws IOException {
    try {
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    } catch (SocketException reset) {
      assertThat(reset).hasMessageContaining("reset");
    }
  }

  private static final class TopBitEnds implements Framing {
    @Override
    public int maxMessageBytes() {
      return MAX_BYTES;
    }

    @Override
    public int fragmentBytes(int prefix) {
      return prefix & ~LAST;
    }

    @Override
    public boolean endsMessage(int prefix) {
      return prefix < 0;
    }

    @Override
    public int prefix(int messageBytes) {
      return LAST | messageBytes;
    }
  }

  private static final class LoopbackNode implements Node {
    @Override
    public String name() {
      return "test";
    }

    @Override
    public Path home() {
      throw new AssertionError("the network has no files");
    }

    @Override
    public InetAddress listenAddress() {
      return InetAddress.getLoopbackAddress();
    }

    @Override
    public int port(int standardPort) {
      return standardPort;
    }

    @Override
    public void refuseBoot(String line) {
      throw new AssertionError(line);
    }
  }
}
