package cairn.mirror.qtree;

import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.mirror.SnapshotDiff.Piece;
import cairn.api.storage.StorageException;
import cairn.mirror.engine.Host;
import cairn.mirror.engine.SourceEngine;
import cairn.mirror.stream.Frame;
import cairn.mirror.stream.FrameSink;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** One attempt at sending. Workers fill the next few frames while the oldest goes out. */
final class Pipeline implements SourceEngine.Sending {
  private static final int WORKERS = 4;

  /** Below this, a closer estimate is not worth a look at the volume's active maps. */
  private static final long ROUGH_BYTES = 64 << 20;

  /** A frame on its way, and where the stream goes on behind it. */
  private record Job(Parcel parcel, CompletableFuture<ByteBuffer> data, Position next) {}

  private final Host host;
  private final SnapshotDiff diff;
  private final Span span;
  private final int frameBytes;
  private final Packer packer;
  private final Queue<Job> jobs = new ArrayDeque<>();
  private final Queue<ByteBuffer> spareBuffers = new ArrayDeque<>();
  private Position position;
  private long newInVolumeBytes = -1;

  Pipeline(Host host, SnapshotDiff diff, Span span, Position from, int frameBytes) {
    this.host = host;
    this.diff = diff;
    this.span = span;
    this.frameBytes = frameBytes;
    packer = new Packer(host, diff, span, from);
    position = from;
  }

  @Override
  public long expectedBytes() {
    Position.Estimate known = packer.position().estimate();
    long mostBytes = known.sureBytes() + known.mostModifiedBytes();
    if (known.mostModifiedBytes() < ROUGH_BYTES) {
      return mostBytes;
    }
    if (newInVolumeBytes < 0) {
      newInVolumeBytes =
          host.snapshots()
              .countBytes(span.volumeId(), Set.of(span.snapshotId()), Set.of(span.baseId()));
    }
    return Math.clamp(newInVolumeBytes, known.sureBytes(), mostBytes);
  }

  @Override
  public boolean step(FrameSink out) throws IOException {
    while (jobs.size() < WORKERS && packer.hasNext()) {
      ByteBuffer spare = spareBuffers.poll();
      int bufferBytes = Math.max(frameBytes, Parcel.MIN_BUFFER_BYTES);
      Parcel parcel =
          packer.next(spare == null ? ByteBuffer.allocate(bufferBytes) : spare, frameBytes);
      jobs.add(new Job(parcel, host.workers().start(() -> fill(parcel)), packer.position()));
      if (parcel.gaps().isEmpty()) {
        break;
      }
    }
    Job job = jobs.peek();
    if (job == null) {
      return false;
    }
    ByteBuffer data = host.workers().await(job.data());
    Parcel parcel = job.parcel();
    if (parcel.records().position() > 0 || parcel.section().isLandmark()) {
      out.send(parcel.section().frameType(), Frame.nothing(), data);
    }
    position = jobs.remove().next();
    spareBuffers.add(parcel.records());
    return position.section() != null;
  }

  @Override
  public byte[] position() {
    return position.encode();
  }

  @Override
  public void close() {
    while (!jobs.isEmpty()) {
      host.workers().await(jobs.remove().data().handle((_, _) -> true));
    }
  }

  private ByteBuffer fill(Parcel parcel) {
    try {
      diff.read(parcel.gaps());
    } catch (StorageException _) {
      parcel.gaps().forEach(this::readOrName);
    }
    ByteBuffer records = parcel.records().duplicate().flip();
    return parcel.section() == Section.BASE_NAMES ? Compression.deflate(records) : records;
  }

  private void readOrName(Piece piece) {
    try {
      diff.read(List.of(piece));
    } catch (StorageException cause) {
      Handle file = piece.file();
      List<String> paths = host.snapshots().paths(file.volumeId(), file.snapshotId(), file.inode());
      String name = paths.isEmpty() ? "inode " + file.inode() : paths.getFirst();
      throw new StorageException(name + " cannot be sent: " + cause.getMessage(), cause);
    }
  }
}
