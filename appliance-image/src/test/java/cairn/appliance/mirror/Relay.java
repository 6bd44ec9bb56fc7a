package cairn.appliance.mirror;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/** The link to a source, on loopback. It counts what the source sends, and can stall or break. */
final class Relay implements AutoCloseable {
  private final ServerSocket server = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
  private final int sourcePort;
  private final List<Socket> sockets = new ArrayList<>();
  private long sentBytes;
  private long stallAtBytes = Long.MAX_VALUE;

  Relay(int sourcePort) throws IOException {
    this.sourcePort = sourcePort;
    Thread.ofPlatform().daemon().start(this::acceptAll);
  }

  int port() {
    return server.getLocalPort();
  }

  synchronized long sentBytes() {
    return sentBytes;
  }

  /** Nothing more passes once the source has sent this much in all. */
  synchronized void stallAt(long bytes) {
    stallAtBytes = bytes;
    notifyAll();
  }

  /** Breaks every connection. New ones can be made. */
  synchronized void cut() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
    sockets.clear();
    notifyAll();
  }

  @Override
  public void close() throws IOException {
    server.close();
    cut();
  }

  private void acceptAll() {
    while (!server.isClosed()) {
      try {
        connect(server.accept());
      } catch (IOException _) {
        // The source is down, or the relay has been closed.
      }
    }
  }

  private synchronized void connect(Socket destination) throws IOException {
    try {
      Socket source = new Socket(InetAddress.getLoopbackAddress(), sourcePort);
      sockets.addAll(List.of(source, destination));
      Thread.ofPlatform().daemon().start(() -> pump(source, destination, true));
      Thread.ofPlatform().daemon().start(() -> pump(destination, source, false));
    } catch (IOException refused) {
      destination.close();
      throw refused;
    }
  }

  private void pump(Socket from, Socket to, boolean counted) {
    byte[] buffer = new byte[64 << 10];
    try (from;
        to) {
      to.setTcpNoDelay(true);
      InputStream in = from.getInputStream();
      for (int bytes; (bytes = in.read(buffer)) >= 0; ) {
        if (counted) {
          admit(from, bytes);
        }
        to.getOutputStream().write(buffer, 0, bytes);
      }
    } catch (IOException | InterruptedException _) {
      // One end is gone, and closing both tells the other.
    }
  }

  private synchronized void admit(Socket from, int bytes) throws InterruptedException {
    while (sentBytes >= stallAtBytes && !from.isClosed()) {
      wait();
    }
    sentBytes += bytes;
  }
}
