package cairn.mirror.source;

import cairn.mirror.stream.FrameWriter;
import java.io.IOException;

/** What a source answers: a message, and perhaps frames. */
@FunctionalInterface
public interface Body extends AutoCloseable {
  Record message();

  /** Sends a little more, and returns false once all is sent. */
  default boolean step(FrameWriter out) throws IOException {
    return false;
  }

  @Override
  default void close() {}

  static Body of(Record message) {
    return () -> message;
  }
}
