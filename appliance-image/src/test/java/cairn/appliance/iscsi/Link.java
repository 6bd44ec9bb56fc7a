package cairn.appliance.iscsi;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** A connection to a filer's iSCSI port, which sends whatever PDUs it is given. */
final class Link implements AutoCloseable {
  private static final int TIMEOUT_MILLIS = 180_000;

  private final Socket socket;
  private final DataInputStream in;
  private boolean digests;

  Link(Filer filer) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), filer.port(3260));
    socket.setSoTimeout(TIMEOUT_MILLIS);
    socket.setTcpNoDelay(true);
    in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
  }

  void useDigests() {
    digests = true;
  }

  byte[] encode(Pdu pdu) {
    var bytes = new ByteArrayOutputStream();
    for (byte[] part : new byte[][] {pdu.header().array(), pdu.data()}) {
      byte[] padded = Arrays.copyOf(part, (part.length + 3) & ~3);
      bytes.writeBytes(padded);
      bytes.writeBytes(digest(padded));
    }
    return bytes.toByteArray();
  }

  void send(Pdu pdu) throws IOException {
    send(encode(pdu));
  }

  void send(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
  }

  Pdu receive() throws IOException {
    ByteBuffer header = ByteBuffer.wrap(read(48));
    return new Pdu(header, read(header.getInt(4)));
  }

  /** Sends no more, and reads until the filer has closed its end. */
  void drain() throws IOException {
    socket.shutdownOutput();
    in.readAllBytes();
  }

  void assertClosed() throws IOException {
    try {
      assertThat(in.read()).isEqualTo(-1);
    } catch (SocketException reset) {
      assertThat(reset).hasMessageContaining("reset");
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private byte[] read(int bytes) throws IOException {
    byte[] padded = new byte[(bytes + 3) & ~3];
    in.readFully(padded);
    byte[] digest = digest(padded);
    assertThat(in.readNBytes(digest.length)).isEqualTo(digest);
    return Arrays.copyOf(padded, bytes);
  }

  private byte[] digest(byte[] bytes) {
    if (!digests || bytes.length == 0) {
      return new byte[0];
    }
    var crc = new CRC32C();
    crc.update(bytes);
    return ByteBuffer.allocate(4)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt((int) crc.getValue())
        .array();
  }
}
