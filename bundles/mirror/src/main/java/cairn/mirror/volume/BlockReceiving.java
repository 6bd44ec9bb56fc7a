package cairn.mirror.volume;

import static cairn.api.mirror.VolumeSender.BLOCK_BYTES;
import static cairn.api.mirror.VolumeSender.MAX_BLOCKS;
import static cairn.api.mirror.VolumeSender.PAGE_BLOCKS;

import cairn.api.mirror.IncompleteSnapshotException;
import cairn.api.mirror.VolumeReceiver;
import cairn.mirror.engine.DestinationEngine;
import cairn.mirror.stream.BadStreamException;
import cairn.mirror.stream.Frame;
import java.nio.ByteBuffer;
import java.util.UUID;
import java.util.function.Consumer;

/** One attempt at receiving a snapshot. It stages blocks, and so has no state of its own. */
public final class BlockReceiving implements DestinationEngine.Receiving {
  private static final long MAX_PAGE = Long.MAX_VALUE / PAGE_BLOCKS;

  private final VolumeReceiver receiver;
  private final long volumeId;
  private final UUID snapshot;
  private final Consumer<byte[]> commit;
  private byte[] root = new byte[0];

  /**
   * Prepares for a snapshot that is being staged.
   *
   * @param commit gets the root, once the stream is complete
   */
  public BlockReceiving(
      VolumeReceiver receiver, long volumeId, UUID snapshot, Consumer<byte[]> commit) {
    this.receiver = receiver;
    this.volumeId = volumeId;
    this.snapshot = snapshot;
    this.commit = commit;
  }

  @Override
  public void accept(Frame frame) throws BadStreamException {
    if (frame.type() == VolumeFrames.BLOCKS) {
      receiver.stage(volumeId, snapshot, vvbns(frame), frame.data());
    } else if (frame.type() == VolumeFrames.ROOT) {
      root = new byte[frame.data().remaining()];
      frame.data().get(root);
    }
  }

  @Override
  public byte[] checkpoint() {
    return new byte[0];
  }

  @Override
  public void finish() throws BadStreamException {
    if (root.length == 0) {
      throw new BadStreamException("the stream has no root");
    }
    try {
      commit.accept(root);
    } catch (IncompleteSnapshotException e) {
      throw new BadStreamException(String.valueOf(e.getMessage()), e);
    }
  }

  @Override
  public void close() {
    root = new byte[0];
  }

  private static long[] vvbns(Frame frame) throws BadStreamException {
    ByteBuffer info = frame.info();
    long page = info.getLong();
    int count = info.remaining() / Short.BYTES;
    if (page < 0
        || page > MAX_PAGE
        || count == 0
        || count > MAX_BLOCKS
        || frame.data().remaining() != count * BLOCK_BYTES) {
      throw new BadStreamException("a frame of blocks does not have what its header lists");
    }
    long[] vvbns = new long[count];
    int previous = -1;
    for (int i = 0; i < count; i++) {
      int place = info.getShort();
      if (place <= previous) {
        throw new BadStreamException("a frame's blocks are out of order");
      }
      previous = place;
      vvbns[i] = page * PAGE_BLOCKS + place;
    }
    return vvbns;
  }
}
