package cairn.mirror.source;

import cairn.mirror.stream.FrameWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.UUID;
import java.util.function.Function;

/** An answer without a socket: the source takes its steps inside the reader's calls. */
final class LocalAnswer extends InputStream {
  /** What one step wrote. */
  private static final class Step extends ByteArrayOutputStream {
    private int taken;

    boolean isUsedUp() {
      return taken == count;
    }

    int take(byte[] into, int offset, int length) {
      int bytes = Math.min(length, count - taken);
      System.arraycopy(buf, taken, into, offset, bytes);
      taken += bytes;
      if (isUsedUp()) {
        taken = 0;
        reset();
      }
      return bytes;
    }
  }

  private final Step step = new Step();
  private final Response response;
  private boolean more = true;

  LocalAnswer(UUID stream, Function<FrameWriter, Response> respond) {
    response = respond.apply(new FrameWriter(step, stream));
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    while (step.isUsedUp() && more) {
      more = response.step();
    }
    return step.isUsedUp() ? -1 : step.take(into, offset, length);
  }

  @Override
  public void close() {
    more = false;
    response.close();
  }
}
