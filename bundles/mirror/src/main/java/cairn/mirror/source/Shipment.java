package cairn.mirror.source;

import cairn.mirror.engine.Host;
import cairn.mirror.engine.SourceEngine.Sending;
import cairn.mirror.protocol.Begin;
import cairn.mirror.state.Outbound;
import cairn.mirror.stream.Frame;
import cairn.mirror.stream.FrameTypes;
import cairn.mirror.stream.FrameWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Base64;

/** The frames of an engine, with checkpoints between them. */
final class Shipment implements Body {
  private final Host host;
  private final Pace pace;
  private final Begin begin;
  private final Sending sending;
  private final Registry registry;
  private long checkpointAtBytes;
  private long checkpointAtNanos;

  Shipment(Host host, Pace pace, Begin begin, Sending sending, Registry registry) {
    this.host = host;
    this.pace = pace;
    this.begin = begin;
    this.sending = sending;
    this.registry = registry;
    checkpointAtNanos = host.clock().nanoTime();
  }

  @Override
  public Record message() {
    return begin;
  }

  @Override
  public boolean step(FrameWriter out) throws IOException {
    registry.requireCurrent();
    if (!sending.step(out)) {
      return false;
    }
    if (out.writtenBytes() - checkpointAtBytes >= pace.checkpointBytes()
        || host.clock().nanoTime() - checkpointAtNanos >= pace.checkpointInterval().toNanos()) {
      Outbound.Entry entry = registry.add(Base64.getEncoder().encodeToString(sending.position()));
      ByteBuffer info = ByteBuffer.allocate(2 * Long.BYTES);
      info.putLong(entry.number()).putLong(sending.expectedBytes());
      out.send(FrameTypes.CHECKPOINT, info.flip(), Frame.nothing());
      checkpointAtBytes = out.writtenBytes();
      checkpointAtNanos = host.clock().nanoTime();
    }
    return true;
  }

  @Override
  public void close() {
    try (sending) {
      registry.close();
    }
  }
}
