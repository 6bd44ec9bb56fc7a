package cairn.fs.format;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * An aggregate snapshot's block in its table: at 0 the u64 id, which is the consistency point that
 * it freezes, then that one's {@link AggregateMaps}, and at 1024 a {@link SnapshotLabel}. The
 * snapshots that its own maps list mean nothing.
 */
public record AggregateSnapshot(long id, AggregateMaps maps, SnapshotLabel label) {
  private static final int LABEL_OFFSET = 1024;

  public static AggregateSnapshot read(MemorySegment block) {
    ByteBuffer from = block.asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
    return new AggregateSnapshot(
        from.getLong(), AggregateMaps.read(from), SnapshotLabel.read(from.position(LABEL_OFFSET)));
  }

  public void write(MemorySegment block) {
    ByteBuffer to = block.fill((byte) 0).asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
    maps.write(to.putLong(id));
    label.write(to.position(LABEL_OFFSET));
  }
}
