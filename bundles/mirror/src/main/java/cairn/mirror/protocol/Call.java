package cairn.mirror.protocol;

import cairn.mirror.stream.BadStreamException;
import cairn.mirror.stream.Frame;
import cairn.mirror.stream.FrameReader;
import cairn.mirror.stream.FrameTypes;
import cairn.mirror.stream.FrameWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.UUID;

/**
 * A request on its way: one frame, whose info names its kind.
 *
 * @param stream the id that the answer must carry, which is never used twice
 */
public record Call(UUID stream, Request request) {
  private static final Map<String, Class<? extends Request>> KINDS =
      Map.of(
          "Join", Request.Join.class,
          "Survey", Request.Survey.class,
          "Send", Request.Send.class,
          "Settle", Request.Settle.class,
          "Release", Request.Release.class,
          "Digest", Request.Digest.class);

  public static Call read(InputStream in) throws IOException {
    FrameReader reader = new FrameReader(in, null);
    Frame frame = reader.next();
    Class<? extends Request> kind =
        KINDS.get(StandardCharsets.UTF_8.decode(frame.info()).toString());
    if (frame.type() != FrameTypes.REQUEST || kind == null) {
      throw new BadStreamException("the request is of a kind that this release does not know");
    }
    return new Call(reader.stream(), Json.decode(frame.data(), kind));
  }

  public void write(OutputStream out) throws IOException {
    ByteBuffer kind = StandardCharsets.UTF_8.encode(request.getClass().getSimpleName());
    new FrameWriter(out, stream).send(FrameTypes.REQUEST, kind, Json.encode((Record) request));
    out.flush();
  }

  /** The most that the answer may carry in a second; 0 for no limit. */
  public long kibPerSecond() {
    return request instanceof Request.Send send ? send.kibPerSecond() : 0;
  }
}
