package cairn.mirror.protocol;

import cairn.api.storage.StorageException;
import cairn.mirror.stream.BadStreamException;
import cairn.mirror.stream.Frame;
import cairn.mirror.stream.FrameReader;
import cairn.mirror.stream.FrameTypes;
import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** An answer as it arrives. The source's refusal becomes a {@link StorageException}. */
public final class Answer implements Closeable {
  private final FrameReader reader;
  private final Closeable source;
  private @Nullable Frame first;

  public Answer(FrameReader reader, Closeable source) {
    this.reader = reader;
    this.source = source;
  }

  /** The message with which it begins. It can be read again until {@link #next} is called. */
  public <T> T message(Class<T> type) throws IOException {
    Frame frame = first;
    while (frame == null || frame.type() != FrameTypes.ANSWER) {
      frame = next();
      if (frame == null) {
        throw new BadStreamException("the stream ends without an answer");
      }
    }
    first = frame;
    return Json.decode(frame.data(), type);
  }

  /** The next frame; null at the end. */
  public @Nullable Frame next() throws IOException {
    Frame frame = reader.next();
    if (frame.type() == FrameTypes.REFUSAL) {
      String reason = StandardCharsets.UTF_8.decode(frame.data()).toString();
      throw new StorageException("the source says: " + Limits.printable(reason));
    }
    return frame.type() == FrameTypes.END ? null : frame;
  }

  /** Reads to the end, so that the next answer can follow. */
  public void skipRest() throws IOException {
    Frame frame;
    do {
      frame = next();
    } while (frame != null);
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
