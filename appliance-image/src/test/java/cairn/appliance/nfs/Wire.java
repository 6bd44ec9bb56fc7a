package cairn.appliance.nfs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** A bare RPC connection, for what libnfs will not send or does not show. */
final class Wire implements AutoCloseable {
  static final int NFS = 100_003;
  static final int MOUNT = 100_005;
  static final int LAST_FRAGMENT = 1 << 31;

  static final int GETATTR = 1;
  static final int SETATTR = 2;
  static final int LOOKUP = 3;
  static final int ACCESS = 4;
  static final int READ = 6;
  static final int WRITE = 7;
  static final int CREATE = 8;
  static final int MKNOD = 11;
  static final int REMOVE = 12;
  static final int RENAME = 14;
  static final int READDIR = 16;
  static final int READDIRPLUS = 17;
  static final int FSINFO = 19;
  static final int PATHCONF = 20;
  static final int COMMIT = 21;

  static final int ACCES = 13;
  static final int STALE = 70;
  static final int JUKEBOX = 10_008;

  /** A {@code sattr3} that sets nothing. */
  static final List<Integer> NO_ATTRIBUTES = List.of(0, 0, 0, 0, 0, 0);

  static final int FATTR_BYTES = 84;

  private static final AtomicInteger XIDS = new AtomicInteger();

  private final Socket socket;

  Wire(Filer filer) throws IOException {
    this(filer, "127.0.0.1");
  }

  /** Connects from one of the loopback addresses. */
  Wire(Filer filer, String from) throws IOException {
    socket =
        new Socket(
            InetAddress.ofLiteral("127.0.0.1"), filer.port(2049), InetAddress.ofLiteral(from), 0);
    socket.setSoTimeout(120_000);
    socket.setTcpNoDelay(true);
  }

  /** XDR for ints, longs, strings, byte arrays as opaques, and lists of these run together. */
  static byte[] encode(Object... values) throws IOException {
    var bytes = new ByteArrayOutputStream();
    var out = new DataOutputStream(bytes);
    for (Object value : values) {
      switch (value) {
        case Integer word -> out.writeInt(word);
        case Long wide -> out.writeLong(wide);
        case String text -> out.write(encode((Object) text.getBytes(UTF_8)));
        case List<?> list -> out.write(encode(list.toArray()));
        case byte[] opaque -> {
          out.writeInt(opaque.length);
          out.write(opaque);
          out.write(new byte[-opaque.length & 3]);
        }
        default -> throw new IllegalArgumentException("no XDR for " + value);
      }
    }
    return bytes.toByteArray();
  }

  /** A call of version 3 from root. */
  static byte[] message(int program, int procedure, Object... arguments) throws IOException {
    return messageWithXid(XIDS.incrementAndGet(), program, procedure, arguments);
  }

  static byte[] messageWithXid(int xid, int program, int procedure, Object... arguments)
      throws IOException {
    byte[] root = encode(0, "test", 0, 0, 0);
    return encode(xid, 0, 2, program, 3, procedure, 1, root, 0, 0, List.of(arguments));
  }

  static byte[] opaque(ByteBuffer in) {
    byte[] bytes = new byte[in.getInt()];
    skip(in.get(bytes), -bytes.length & 3);
    return bytes;
  }

  static ByteBuffer skip(ByteBuffer in, int bytes) {
    return in.position(in.position() + bytes);
  }

  /** Passes a {@code post_op_attr}. */
  static ByteBuffer skipAttributes(ByteBuffer in) {
    return skip(in, in.getInt() * FATTR_BYTES);
  }

  /** Passes a {@code wcc_data}. */
  static ByteBuffer skipChange(ByteBuffer in) {
    return skipAttributes(skip(in, in.getInt() * 24));
  }

  void sendFragment(int prefix, byte[] bytes) throws IOException {
    ByteBuffer framed = ByteBuffer.allocate(4 + bytes.length).putInt(prefix).put(bytes);
    socket.getOutputStream().write(framed.array());
  }

  void send(byte[] message) throws IOException {
    sendFragment(LAST_FRAGMENT | message.length, message);
  }

  /** A whole reply. */
  ByteBuffer receive() throws IOException {
    var in = new DataInputStream(socket.getInputStream());
    return ByteBuffer.wrap(in.readNBytes(in.readInt() & ~LAST_FRAGMENT));
  }

  /** The result of a call that must be accepted. */
  ByteBuffer receiveResult() throws IOException {
    ByteBuffer reply = skip(receive(), 4);
    assertThat(List.of(reply.getInt(), reply.getInt(), reply.getLong(), reply.getInt()))
        .isEqualTo(List.of(1, 0, 0L, 0));
    return reply;
  }

  ByteBuffer call(byte[] message) throws IOException {
    send(message);
    return receiveResult();
  }

  int status(int procedure, Object... arguments) throws IOException {
    return call(message(NFS, procedure, arguments)).getInt();
  }

  /** What follows the status of an NFS call that must succeed. */
  ByteBuffer ok(int procedure, Object... arguments) throws IOException {
    ByteBuffer result = call(message(NFS, procedure, arguments));
    assertThat(result.getInt()).as("the status of procedure %d", procedure).isZero();
    return result;
  }

  int mountStatus(String path) throws IOException {
    return call(message(MOUNT, 1, path)).getInt();
  }

  byte[] mount(String path) throws IOException {
    ByteBuffer result = call(message(MOUNT, 1, path));
    assertThat(result.getInt()).as("the status of mounting %s", path).isZero();
    return opaque(result);
  }

  byte[] lookUp(byte[] directory, String name) throws IOException {
    return opaque(ok(LOOKUP, directory, name));
  }

  byte[] create(byte[] directory, String name) throws IOException {
    return opaque(skip(ok(CREATE, directory, name, 1, NO_ATTRIBUTES), 4));
  }

  /** Writes unstably, and returns the verifier. */
  long write(byte[] file, long offsetBytes, byte[] bytes) throws IOException {
    return skip(skipChange(ok(WRITE, file, offsetBytes, bytes.length, 0, bytes)), 8).getLong();
  }

  /** Returns the verifier. */
  long commit(byte[] file) throws IOException {
    return skipChange(ok(COMMIT, file, 0L, 0)).getLong();
  }

  byte[] read(byte[] file, long offsetBytes, int lengthBytes) throws IOException {
    return opaque(skip(skipAttributes(ok(READ, file, offsetBytes, lengthBytes)), 8));
  }

  void assertClosedByServer() throws IOException {
    try {
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    } catch (SocketException reset) {
      assertThat(reset).hasMessageContaining("reset");
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
