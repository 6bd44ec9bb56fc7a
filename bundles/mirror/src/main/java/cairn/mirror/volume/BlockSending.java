package cairn.mirror.volume;

import static cairn.api.mirror.VolumeSender.BLOCK_BYTES;
import static cairn.api.mirror.VolumeSender.PAGE_BLOCKS;

import cairn.api.mirror.VolumeSender;
import cairn.api.snapshot.Snapshot;
import cairn.mirror.engine.Host;
import cairn.mirror.engine.SourceEngine;
import cairn.mirror.engine.SourceEngine.Outgoing;
import cairn.mirror.stream.Frame;
import cairn.mirror.stream.FrameSink;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** One attempt at sending a snapshot. The disks read ahead while the link is written. */
final class BlockSending implements SourceEngine.Sending {
  private static final int BATCH_BLOCKS = 256;
  private static final int READ_AHEAD_BATCHES = 4;
  private static final int ESTIMATED_PAGES_PER_STEP = 256;

  @SuppressWarnings("ArrayRecordComponent")
  private record Batch(long[] vvbns, ByteBuffer blocks, CompletableFuture<int[]> read) {}

  private final Host host;
  private final VolumeSender sender;
  private final Outgoing transfer;
  private final Differencer differencer;
  private final Deque<Batch> reading = new ArrayDeque<>();
  private final Deque<ByteBuffer> spare = new ArrayDeque<>();

  /** All below it has been sent. */
  private long sentVvbn;

  /** The page that is being read, or -1 after the last, and what is left of it. */
  private long page;

  private BitSet left = new BitSet();
  private long estimatedPage;
  private long expectedBytes;

  BlockSending(Host host, VolumeSender sender, Outgoing transfer, long firstVvbn) {
    this.host = host;
    this.sender = sender;
    this.transfer = transfer;
    differencer = new Differencer(sender, host.snapshots(), transfer);
    sentVvbn = firstVvbn;
    turnTo(firstVvbn / PAGE_BLOCKS);
    if (page == firstVvbn / PAGE_BLOCKS) {
      left.clear(0, (int) (firstVvbn % PAGE_BLOCKS));
    }
    estimatedPage = differencer.nextPage(0);
    estimate();
  }

  @Override
  public long expectedBytes() {
    return expectedBytes;
  }

  @Override
  public boolean step(FrameSink out) throws IOException {
    estimate();
    for (int tries = 0; tries < READ_AHEAD_BATCHES && page >= 0; tries++) {
      if (left.isEmpty()) {
        turnTo(page + 1);
      } else if (reading.size() < READ_AHEAD_BATCHES) {
        startRead();
      }
    }
    Batch batch = reading.poll();
    if (batch != null) {
      send(batch, out);
    } else if (page < 0) {
      byte[] root = sender.root(transfer.volumeId(), transfer.snapshotId(), common());
      out.send(VolumeFrames.ROOT, Frame.nothing(), ByteBuffer.wrap(root));
      return false;
    }
    return true;
  }

  @Override
  public byte[] position() {
    return ByteBuffer.allocate(Long.BYTES).putLong(sentVvbn).array();
  }

  @Override
  public void close() {
    reading.forEach(batch -> host.workers().await(batch.read().handle((_, _) -> true)));
    reading.clear();
  }

  private void turnTo(long firstPage) {
    page = differencer.nextPage(firstPage);
    left = page < 0 ? new BitSet() : differencer.toSend(page);
  }

  private void startRead() {
    long[] vvbns =
        left.stream().limit(BATCH_BLOCKS).mapToLong(bit -> page * PAGE_BLOCKS + bit).toArray();
    left.clear(0, (int) (vvbns[vvbns.length - 1] % PAGE_BLOCKS) + 1);
    ByteBuffer buffer = spare.poll();
    int lengthBytes = vvbns.length * BLOCK_BYTES;
    ByteBuffer blocks =
        buffer != null && buffer.capacity() >= lengthBytes
            ? buffer.clear().limit(lengthBytes)
            : ByteBuffer.allocate(lengthBytes);
    CompletableFuture<int[]> read =
        host.workers()
            .start(() -> sender.read(transfer.volumeId(), transfer.snapshotId(), vvbns, blocks));
    reading.add(new Batch(vvbns, blocks, read));
  }

  private void send(Batch batch, FrameSink out) throws IOException {
    host.workers().await(batch.read());
    long[] vvbns = batch.vvbns();
    ByteBuffer info = ByteBuffer.allocate(Long.BYTES + Short.BYTES * vvbns.length);
    info.putLong(vvbns[0] / PAGE_BLOCKS);
    Arrays.stream(vvbns).forEach(vvbn -> info.putShort((short) (vvbn % PAGE_BLOCKS)));
    out.send(VolumeFrames.BLOCKS, info.flip(), batch.blocks());
    sentVvbn = vvbns[vvbns.length - 1] + 1;
    spare.add(batch.blocks());
  }

  /** Counts a little at each step, so that a large volume does not delay the first block. */
  private void estimate() {
    for (int pages = 0; pages < ESTIMATED_PAGES_PER_STEP && estimatedPage >= 0; pages++) {
      expectedBytes += (long) differencer.estimate(estimatedPage) * BLOCK_BYTES;
      estimatedPage = differencer.nextPage(estimatedPage + 1);
    }
  }

  private Set<UUID> common() {
    Set<Long> ids = Set.copyOf(transfer.commonIds());
    return host.snapshots().list(transfer.volumeId()).stream()
        .filter(snapshot -> ids.contains(snapshot.id()))
        .map(Snapshot::uuid)
        .collect(Collectors.toSet());
  }
}
