package cairn.appliance.smb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A connection that sends what no real client would. It speaks SMB 2.1, as a guest. */
final class RawClient implements AutoCloseable {
  static final int NEGOTIATE = 0;
  static final int SESSION_SETUP = 1;
  static final int TREE_CONNECT = 3;
  static final int CREATE = 5;
  static final int CANCEL = 12;
  static final int ECHO = 13;
  static final int PENDING = 0x103;

  private final Socket socket;
  private final DataInputStream in;
  private long nextId;
  private long sessionId;
  private int treeId;

  RawClient(int port) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(180_000);
    in = new DataInputStream(socket.getInputStream());
  }

  /** Zeros behind a StructureSize. */
  static ByteBuffer body(int structureSize, int moreBytes) {
    return ByteBuffer.allocate((structureSize & ~1) + moreBytes)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putShort(0, (short) structureSize);
  }

  static ByteBuffer negotiation() {
    return body(36, 2).putShort(2, (short) 1).putShort(36, (short) 0x210);
  }

  static ByteBuffer setup(byte[] token) {
    return body(25, token.length)
        .putShort(12, (short) 88)
        .putShort(14, (short) token.length)
        .put(24, token);
  }

  /** An NTLM message with no fields. */
  static byte[] ntlm(int type) {
    return body(64, 0)
        .put(0, "NTLMSSP\0".getBytes(StandardCharsets.US_ASCII))
        .putInt(8, type)
        .array();
  }

  static int status(ByteBuffer reply) {
    return reply.getInt(8);
  }

  RawClient negotiate() throws IOException {
    assertThat(status(call(NEGOTIATE, negotiation()))).isZero();
    return this;
  }

  RawClient connect(String share) throws IOException {
    sessionId = negotiate().call(SESSION_SETUP, setup(ntlm(1))).getLong(40);
    assertThat(status(call(SESSION_SETUP, setup(ntlm(3))))).isZero();
    byte[] path = ("\\\\filer\\" + share).getBytes(StandardCharsets.UTF_16LE);
    ByteBuffer reply =
        call(
            TREE_CONNECT,
            body(9, path.length)
                .putShort(4, (short) 72)
                .putShort(6, (short) path.length)
                .put(8, path));
    assertThat(status(reply)).isZero();
    treeId = reply.getInt(36);
    return this;
  }

  /** Opens or creates with all the access that is allowed, and gives the FileId. */
  byte[] open(String name) throws IOException {
    byte[] text = name.getBytes(StandardCharsets.UTF_16LE);
    ByteBuffer create =
        body(57, text.length + 1).putInt(24, 0x200_0000).putInt(32, 7).putInt(36, 3);
    ByteBuffer reply =
        call(
            CREATE,
            create.putShort(44, (short) 120).putShort(46, (short) text.length).put(56, text));
    assertThat(status(reply)).as("the status of opening %s", name).isZero();
    return Arrays.copyOfRange(reply.array(), 128, 144);
  }

  /** A header with the next id, and a body. */
  ByteBuffer message(int command, ByteBuffer body) {
    ByteBuffer message = body(64, body.capacity()).putInt(0, 0x424d53fe).putShort(4, (short) 64);
    message
        .putShort(12, (short) command)
        .putShort(14, (short) 100)
        .putLong(24, command == CANCEL ? nextId - 1 : nextId++);
    return message.putInt(36, treeId).putLong(40, sessionId).put(64, body.array());
  }

  /** Sends a request, cancels it if it waits, and gives its final reply. */
  ByteBuffer call(int command, ByteBuffer body) throws IOException {
    send(message(command, body));
    ByteBuffer reply = receive();
    while (status(reply) == PENDING || reply.getLong(24) == -1) {
      send(message(CANCEL, body(4, 0)));
      reply = receive();
    }
    return reply;
  }

  void send(ByteBuffer frame) throws IOException {
    sendBytes(
        ByteBuffer.allocate(4 + frame.capacity())
            .putInt(frame.capacity())
            .put(frame.array())
            .array());
  }

  void sendBytes(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
  }

  ByteBuffer receive() throws IOException {
    return ByteBuffer.wrap(in.readNBytes(in.readInt())).order(ByteOrder.LITTLE_ENDIAN);
  }

  void assertCutOff() {
    assertThatThrownBy(this::receive).isInstanceOfAny(EOFException.class, SocketException.class);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
