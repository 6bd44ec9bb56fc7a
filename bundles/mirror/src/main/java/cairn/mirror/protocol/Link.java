package cairn.mirror.protocol;

import cairn.mirror.stream.FrameReader;
import java.io.IOException;
import java.io.InputStream;
import java.util.UUID;

/** The way to a source, for one request at a time. */
@FunctionalInterface
public interface Link {
  /** Sends a request. The caller closes the answer. */
  InputStream ask(Call call) throws IOException;

  default Upstream upstream() {
    return request -> {
      UUID stream = UUID.randomUUID();
      InputStream in = ask(new Call(stream, request));
      return new Answer(new FrameReader(in, stream), in);
    };
  }
}
