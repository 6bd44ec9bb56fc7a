package cairn.mirror.volume;

import cairn.api.mirror.VolumeSender;
import cairn.mirror.engine.Host;
import cairn.mirror.engine.SourceEngine;
import java.nio.ByteBuffer;

/** Sends a volume's snapshots. */
public record VolumeSource(Host host, VolumeSender sender) implements SourceEngine {
  @Override
  public Sending open(Outgoing transfer, byte[] position) {
    long firstVvbn = position.length == Long.BYTES ? ByteBuffer.wrap(position).getLong() : 0;
    return new BlockSending(host, sender, transfer, firstVvbn);
  }
}
