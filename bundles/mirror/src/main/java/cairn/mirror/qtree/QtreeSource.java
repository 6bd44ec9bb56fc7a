package cairn.mirror.qtree;

import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;
import cairn.mirror.engine.Host;
import cairn.mirror.engine.SourceEngine;
import cairn.mirror.stream.Frame;

/** The source of qtree mirrors. Any thread may call it. */
public final class QtreeSource implements SourceEngine {
  /** Frames of this size have about one record each. */
  public static final int MIN_FRAME_BYTES = Parcel.SPARE_BYTES + 1;

  private final Host host;
  private final SnapshotDiff diff;
  private final int frameBytes;

  public QtreeSource(Host host, SnapshotDiff diff) {
    this(host, diff, Frame.MAX_DATA_BYTES);
  }

  /** A source whose frames have at most so much data. */
  public QtreeSource(Host host, SnapshotDiff diff, int frameBytes) {
    this.host = host;
    this.diff = diff;
    this.frameBytes = Math.clamp(frameBytes, MIN_FRAME_BYTES, Frame.MAX_DATA_BYTES);
  }

  @Override
  public Sending open(Outgoing transfer, byte[] position) {
    long volumeId = transfer.volumeId();
    int qtree = transfer.qtree();
    long snapshotId = diff.seen(volumeId, transfer.snapshotId(), qtree);
    Handle top = FileId.of(Site.top(host, volumeId, qtree)).in(volumeId, snapshotId);
    var span =
        new Span(top, qtree, diff.seen(volumeId, transfer.baseId(), qtree), transfer.remap(), true);
    return new Pipeline(host, diff, span, Position.decode(position), frameBytes);
  }
}
