package cairn.appliance.nfs;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/**
 * The locking side of an NFS client, for one file in the top of {@code vol0}. One UDP port of its
 * own is its portmapper, lock manager and status monitor, and the filer is told to call only that.
 */
public final class LockingClient implements AutoCloseable {
  public static final int GRANTED = 0;
  public static final int DENIED = 1;
  static final int BLOCKED = 3;
  static final int GRACE = 4;
  static final int ROFS = 6;
  static final int STALE = 7;
  static final int TOO_BIG = 8;

  static final int NLM = 100_021;
  static final int NSM = 100_024;
  private static final int PORTMAP = 100_000;

  /** A call from the filer. */
  record Callback(int program, int procedure, ByteBuffer arguments) {}

  /** How it answers a grant. */
  volatile int verdict = GRANTED;

  /** Whether its next answer to a callback is lost on the way. */
  volatile boolean losesAnswer;

  byte[] file;

  private final Filer filer;
  private final DatagramSocket socket = new DatagramSocket(0, InetAddress.ofLiteral("127.0.0.1"));
  private final BlockingQueue<Callback> callbacks = new LinkedBlockingQueue<>();

  public LockingClient(Filer filer, String name) throws IOException, InterruptedException {
    this.filer = filer;
    filer.cmd("options nfs.client_portmap_port " + socket.getLocalPort());
    Thread.ofPlatform().daemon().start(this::listen);
    try (var wire = new Wire(filer)) {
      file = wire.lookUp(wire.mount("/vol/vol0"), name);
    }
  }

  /** Asks for an exclusive range, without waiting. */
  public int lock(int process, long offset, long length) throws IOException {
    return status(2, 0, 1, range(process, offset, length), 0, 1);
  }

  public int unlock(int process, long offset, long length) throws IOException {
    return status(4, range(process, offset, length));
  }

  /** An {@code nlm4_lock}. */
  List<Object> range(int process, long offset, long length) {
    return List.of("laptop.example.org", file, process + "@laptop", process, offset, length);
  }

  int status(int procedure, Object... arguments) throws IOException {
    return result(procedure, arguments).getInt();
  }

  /** What follows the cookie. */
  ByteBuffer result(int procedure, Object... arguments) throws IOException {
    ByteBuffer result = call(NLM, procedure, "cookie", List.of(arguments));
    assertThat(Wire.opaque(result)).asString().isEqualTo("cookie");
    return result;
  }

  ByteBuffer call(int program, int procedure, Object... arguments) throws IOException {
    byte[] root = Wire.encode(0, "laptop", 0, 0, 0);
    try (var wire = new Wire(filer)) {
      return wire.call(
          Wire.encode(
              1,
              0,
              2,
              program,
              program == NLM ? 4 : 1,
              procedure,
              1,
              root,
              0,
              0,
              List.of(arguments)));
    }
  }

  /** The arguments of the filer's next call of a procedure. Repeats of others are passed over. */
  ByteBuffer called(int program, int procedure) throws InterruptedException {
    while (true) {
      Callback next =
          Objects.requireNonNull(callbacks.poll(2, TimeUnit.MINUTES), "no callback came");
      if (next.program == program && next.procedure == procedure) {
        return next.arguments;
      }
    }
  }

  @Override
  public void close() {
    socket.close();
  }

  private void listen() {
    try {
      while (true) {
        var packet = new DatagramPacket(new byte[2048], 2048);
        socket.receive(packet);
        ByteBuffer call = ByteBuffer.wrap(packet.getData(), 0, packet.getLength());
        int program = call.getInt(12);
        Wire.opaque(call.position(28));
        Wire.opaque(Wire.skip(call, 4));
        List<Object> result =
            program == PORTMAP ? List.of(socket.getLocalPort()) : List.of("", verdict);
        packet.setData(Wire.encode(call.getInt(0), 1, 0, 0L, 0, result));
        if (losesAnswer && program != PORTMAP) {
          losesAnswer = false;
        } else {
          socket.send(packet);
        }
        callbacks.add(new Callback(program, call.getInt(20), call));
      }
    } catch (SocketException _) {
      // Closed.
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }
}
