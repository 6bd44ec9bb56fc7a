package cairn.mirror.source;

import cairn.api.fs.FileException;
import cairn.api.node.Scheduler;
import cairn.api.storage.StorageException;
import cairn.mirror.protocol.Json;
import cairn.mirror.stream.Frame;
import cairn.mirror.stream.FrameTypes;
import cairn.mirror.stream.FrameWriter;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Writes one answer, step by step, and ends it with {@code END} or a refusal. */
public final class Response implements AutoCloseable {
  private static final long PULSE_NANOS = Duration.ofSeconds(5).toNanos();

  private final Supplier<Body> opener;
  private final FrameWriter out;
  private final Scheduler clock;
  private @Nullable Body body;
  private long lastFrameNanos;

  public Response(Supplier<Body> opener, FrameWriter out, Scheduler clock) {
    this.opener = opener;
    this.out = out;
    this.clock = clock;
  }

  /** Returns false once the answer is complete. */
  public boolean step() throws IOException {
    long beforeBytes = out.writtenBytes();
    try {
      if (body == null) {
        body = opener.get();
        out.send(FrameTypes.ANSWER, Frame.nothing(), Json.encode(body.message()));
      } else if (!body.step(out)) {
        close();
        out.send(FrameTypes.END, Frame.nothing(), Frame.nothing());
        return false;
      }
    } catch (StorageException | FileException refusal) {
      close();
      String reason = String.valueOf(refusal.getMessage());
      out.send(FrameTypes.REFUSAL, Frame.nothing(), StandardCharsets.UTF_8.encode(reason));
      return false;
    }
    if (out.writtenBytes() == beforeBytes && clock.nanoTime() - lastFrameNanos > PULSE_NANOS) {
      out.send(FrameTypes.PULSE, Frame.nothing(), Frame.nothing());
    }
    if (out.writtenBytes() > beforeBytes) {
      lastFrameNanos = clock.nanoTime();
    }
    return true;
  }

  @Override
  public void close() {
    Body open = body;
    body = null;
    if (open != null) {
      open.close();
    }
  }
}
