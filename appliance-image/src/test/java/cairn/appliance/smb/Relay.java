package cairn.appliance.smb;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** Stands between one client and a filer on loopback, and can damage a frame on its way there. */
final class Relay implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  private final Socket server;
  private final StringBuffer seen = new StringBuffer();

  /** Changes the last byte of each of the client's frames that is at least so long. */
  Relay(int serverPort, int damagedFromBytes) throws IOException {
    server = new Socket(InetAddress.getLoopbackAddress(), serverPort);
    Thread.startVirtualThread(
        () -> {
          try {
            Socket client = listener.accept();
            Thread.startVirtualThread(() -> pump(server, client, Integer.MAX_VALUE));
            pump(client, server, damagedFromBytes);
          } catch (IOException closed) {
            seen.append(closed);
          }
        });
  }

  int port() {
    return listener.getLocalPort();
  }

  /** What has passed, both ways, with a character for each byte. */
  String seen() {
    return seen.toString();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    server.close();
  }

  private void pump(Socket from, Socket to, int damagedFromBytes) {
    try (to) {
      var in = new DataInputStream(from.getInputStream());
      while (true) {
        byte[] frame = in.readNBytes(in.readInt());
        if (frame.length >= damagedFromBytes) {
          frame[frame.length - 1] ^= 1;
        }
        seen.append(new String(frame, StandardCharsets.ISO_8859_1));
        to.getOutputStream()
            .write(ByteBuffer.allocate(4 + frame.length).putInt(frame.length).put(frame).array());
      }
    } catch (IOException ended) {
      seen.append(ended);
    }
  }
}
