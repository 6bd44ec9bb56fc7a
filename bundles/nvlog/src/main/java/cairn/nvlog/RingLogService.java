package cairn.nvlog;

import cairn.api.disk.BlockDevice;
import cairn.api.nvlog.Log;
import cairn.api.nvlog.LogLostException;
import cairn.api.nvlog.LogService;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;

/** Starts and replays the logs in a store. Any thread may call it. */
public final class RingLogService implements LogService {
  private final RingStore store;
  private final long deviceBytes;
  private final LongSupplier clockNanos;
  private final RandomGenerator random;
  private final LongAdder writtenBytes = new LongAdder();

  /** A log that is started gets a device of {@code deviceBytes}; one of any size is replayed. */
  public RingLogService(
      RingStore store, long deviceBytes, LongSupplier clockNanos, RandomGenerator random) {
    if (deviceBytes <= Ring.START_BYTES || deviceBytes % BlockDevice.BLOCK_BYTES != 0) {
      throw new IllegalArgumentException("a log device cannot have " + deviceBytes + " bytes");
    }
    this.store = store;
    this.deviceBytes = deviceBytes;
    this.clockNanos = clockNanos;
    this.random = random;
  }

  @Override
  public void replay(UUID aggregate, long epoch, long position, RecordSink sink)
      throws IOException {
    try (BlockDevice device =
            store
                .open(aggregate, true)
                .orElseThrow(() -> new LogLostException("the log is missing"));
        Arena arena = Arena.ofConfined()) {
      new Replay(device, aggregate, epoch, arena).run(position, sink);
    }
  }

  @Override
  public long lastEpoch(UUID aggregate) {
    long epoch = 0;
    for (int copy = 0; copy < RingHeader.COPIES; copy++) {
      epoch = Math.max(epoch, epochIn(aggregate, copy));
    }
    return epoch;
  }

  @Override
  public Log start(UUID aggregate, long epoch) throws IOException {
    RingHeader header =
        new RingHeader(aggregate, epoch, drawSalt(), deviceBytes - Ring.START_BYTES, 0);
    BlockDevice device = openOrCreate(aggregate);
    try {
      return new RingLog(device, header, clockNanos, writtenBytes);
    } catch (IOException e) {
      device.close();
      throw e;
    }
  }

  @Override
  public void delete(UUID aggregate) throws IOException {
    store.delete(aggregate);
  }

  @Override
  public List<UUID> aggregates() throws IOException {
    return store.aggregates();
  }

  /** The size of all the frames written so far. */
  public long writtenBytes() {
    return writtenBytes.sum();
  }

  private long epochIn(UUID aggregate, long copy) {
    try (BlockDevice device = store.open(aggregate, true).orElse(null);
        Arena arena = Arena.ofConfined()) {
      if (device == null || device.sizeBytes() <= Ring.START_BYTES) {
        return 0;
      }
      MemorySegment block = arena.allocate(BlockDevice.BLOCK_BYTES, BlockDevice.BLOCK_BYTES);
      device.read(copy * BlockDevice.BLOCK_BYTES, block);
      return RingHeader.decode(block)
          .filter(header -> header.aggregate().equals(aggregate))
          .map(RingHeader::epoch)
          .orElse(0L);
    } catch (IOException e) {
      // A replay reports this, if the log is needed.
      return 0;
    }
  }

  private BlockDevice openOrCreate(UUID aggregate) throws IOException {
    Optional<BlockDevice> existing = store.open(aggregate, false);
    if (existing.isPresent()) {
      if (existing.get().sizeBytes() == deviceBytes) {
        return existing.get();
      }
      existing.get().close();
    }
    store.create(aggregate, deviceBytes);
    return store
        .open(aggregate, false)
        .orElseThrow(() -> new IOException("the new log has disappeared"));
  }

  private synchronized long drawSalt() {
    return random.nextLong();
  }
}
