package cairn.mirror.stream;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Where frames go. */
@FunctionalInterface
public interface FrameSink {
  /**
   * Sends a frame, and may wait for the link. A buffer stands for the bytes between its position
   * and its limit; neither moves, and it is free on return. One on the heap is not copied.
   */
  void send(int type, ByteBuffer info, ByteBuffer data) throws IOException;
}
