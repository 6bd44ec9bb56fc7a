package cairn.mirror.peer;

import cairn.mirror.protocol.Call;
import cairn.mirror.protocol.Link;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/** The way to a source on this filer, with the same throttle as any other. */
final class LocalConnection implements Connection {
  private final Link source;
  private volatile boolean closed;

  LocalConnection(Link source) {
    this.source = source;
  }

  @Override
  public InputStream ask(Call call) throws IOException {
    Throttle throttle = new Throttle(call.kibPerSecond());
    return new FilterInputStream(source.ask(call)) {
      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        if (closed) {
          throw new IOException("it was stopped");
        }
        int bytes = in.read(into, offset, Math.min(length, throttle.pieceBytes()));
        throttle.pass(Math.max(0, bytes));
        return bytes;
      }
    };
  }

  @Override
  public void close() {
    closed = true;
  }
}
