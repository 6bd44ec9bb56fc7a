package cairn.mirror.peer;

import java.io.Closeable;
import java.io.IOException;
import org.slf4j.LoggerFactory;

/** Closing the plain socket under TLS never waits for the other side. */
final class Sockets {
  private Sockets() {}

  static void close(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      LoggerFactory.getLogger(Sockets.class).debug("A socket did not close cleanly", e);
    }
  }
}
