package cairn.mirror.peer;

import cairn.mirror.protocol.Call;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/** The way to a peer. It connects at the first request. */
final class RemoteConnection implements Connection {
  private static final Duration TO_CONNECT = Duration.ofSeconds(10);

  /** A source that is at work sends a pulse every few seconds. */
  private static final Duration SILENCE = Duration.ofSeconds(30);

  /** A source hangs up on a silent destination, though only after longer than this. */
  private static final Duration IDLE = Duration.ofMinutes(2);

  private final Keyring keyring;
  private final Supplier<Peer> peer;
  private final LongAdder receivedBytes;
  private Socket plain = new Socket();
  private boolean closed;
  private @Nullable SSLSocket socket;
  private long usedNanos;

  RemoteConnection(Keyring keyring, Supplier<Peer> peer, LongAdder receivedBytes) {
    this.keyring = keyring;
    this.peer = peer;
    this.receivedBytes = receivedBytes;
  }

  @Override
  public InputStream ask(Call call) throws IOException {
    if (socket == null || System.nanoTime() - usedNanos > IDLE.toNanos()) {
      socket = connect(peer.get());
    }
    call.write(socket.getOutputStream());
    return new FilterInputStream(socket.getInputStream()) {
      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int bytes = in.read(into, offset, length);
        receivedBytes.add(Math.max(0, bytes));
        usedNanos = System.nanoTime();
        return bytes;
      }

      /** The connection stays, for the next request. */
      @Override
      public void close() {}
    };
  }

  @Override
  public synchronized void close() {
    closed = true;
    Sockets.close(plain);
  }

  private SSLSocket connect(Peer to) throws IOException {
    Socket fresh = renew();
    try {
      fresh.connect(new InetSocketAddress(to.host(), to.port()), (int) TO_CONNECT.toMillis());
      fresh.setTcpNoDelay(true);
      fresh.setSoTimeout((int) TO_CONNECT.toMillis());
      SSLSocket secured = keyring.tls().connect(fresh, to);
      fresh.setSoTimeout((int) SILENCE.toMillis());
      return secured;
    } catch (IOException e) {
      String why = e instanceof UnknownHostException ? "no such host" : e.getMessage();
      throw new IOException(
          "cannot reach peer %s at %s: %s".formatted(to.name(), to.address(), why), e);
    }
  }

  private synchronized Socket renew() throws IOException {
    if (closed) {
      throw new IOException("it was stopped");
    }
    Sockets.close(plain);
    plain = new Socket();
    return plain;
  }
}
