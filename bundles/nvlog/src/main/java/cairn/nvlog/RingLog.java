package cairn.nvlog;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import cairn.api.disk.BlockDevice;
import cairn.api.nvlog.Log;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The writing end of a log. {@link Log} says which threads may call it. */
final class RingLog implements Log {
  /** A flush is followed by a seal if the log has grown this much since the last one. */
  static final int SEAL_BYTES = 4 << 20;

  /** Or if this long has passed, so that a quiet log has every flush sealed. */
  private static final long SEAL_NANOS = 50_000_000;

  private static final int FIRST_BUFFER_BYTES = 32 << 10;

  private final Ring ring;
  private final LongSupplier clockNanos;
  private final LongAdder writtenBytes;
  private final MemorySegment headerBlock = allocate(BLOCK_BYTES);
  private final AtomicLong releasedPosition = new AtomicLong();
  private RingHeader header;
  private MemorySegment frame = allocate(FIRST_BUFFER_BYTES);
  private int frameBytes = Frame.HEADER_BYTES;
  private long framePosition;
  private long seals;
  private long sealedAtNanos;
  private volatile long durablePosition;
  private volatile long endPosition;
  private volatile @Nullable IOException failure;

  /** Durably starts the header's epoch on the device, which the log then owns. */
  RingLog(BlockDevice device, RingHeader header, LongSupplier clockNanos, LongAdder writtenBytes)
      throws IOException {
    this.ring = new Ring(device, header.ringBytes());
    this.header = header;
    this.clockNanos = clockNanos;
    this.writtenBytes = writtenBytes;
    this.sealedAtNanos = clockNanos.getAsLong() - SEAL_NANOS;
    for (int copy = 0; copy < RingHeader.COPIES; copy++) {
      writeHeader();
    }
    device.flush();
  }

  @Override
  public long capacityBytes() {
    return ring.sizeBytes();
  }

  @Override
  public long worstCaseBytes(int recordBytes) {
    return Frame.padded((long) Frame.HEADER_BYTES + Frame.RECORD_HEADER_BYTES + recordBytes);
  }

  @Override
  public long usedBytes() {
    long released = releasedPosition.get();
    return endPosition - released;
  }

  @Override
  public void append(long consistencyPoint, MemorySegment record) throws IOException {
    checkSound();
    if (record.byteSize() > MAX_RECORD_BYTES) {
      throw new IllegalArgumentException("a log record of " + record.byteSize() + " bytes");
    }
    int addedBytes = Frame.RECORD_HEADER_BYTES + (int) record.byteSize();
    boolean fits = frameBytes + addedBytes <= Frame.MAX_BYTES;
    long newEnd =
        fits
            ? framePosition + Frame.padded((long) frameBytes + addedBytes)
            : endPosition + worstCaseBytes((int) record.byteSize());
    if (newEnd - releasedPosition.get() > ring.sizeBytes()) {
      throw new IllegalStateException("the log is full: its space was not reserved");
    }
    if (!fits) {
      try {
        writeFrame();
      } catch (IOException e) {
        failure = e;
        throw e;
      }
    }
    growTo(frameBytes + addedBytes);
    frameBytes = Frame.putRecord(frame, frameBytes, consistencyPoint, record);
    endPosition = newEnd;
  }

  @Override
  public long flush() throws IOException {
    checkSound();
    if (durablePosition != endPosition) {
      try {
        writeFrame();
        ring.device().flush();
        durablePosition = framePosition;
        sealIfDue();
      } catch (IOException e) {
        failure = e;
        throw e;
      }
    }
    return durablePosition;
  }

  @Override
  public void release(long position) {
    if (position > durablePosition) {
      throw new IllegalArgumentException("position " + position + " has not been flushed");
    }
    releasedPosition.accumulateAndGet(position, Math::max);
  }

  @Override
  public void close() throws IOException {
    failure = new IOException("it is closed");
    ring.device().close();
  }

  private void writeFrame() throws IOException {
    MemorySegment blocks = Frame.finish(frame, frameBytes, header, framePosition, durablePosition);
    ring.write(framePosition, blocks);
    writtenBytes.add(blocks.byteSize());
    framePosition += blocks.byteSize();
    frameBytes = Frame.HEADER_BYTES;
  }

  /** A seal needs no flush of its own: it is true whether or not it arrives. */
  private void sealIfDue() throws IOException {
    long nowNanos = clockNanos.getAsLong();
    if (durablePosition - header.sealedPosition() >= SEAL_BYTES
        || nowNanos - sealedAtNanos >= SEAL_NANOS) {
      ring.device().probe();
      header = header.sealedAt(durablePosition);
      sealedAtNanos = nowNanos;
      writeHeader();
    }
  }

  private void writeHeader() throws IOException {
    header.encode(headerBlock);
    ring.device().write(seals++ % RingHeader.COPIES * BLOCK_BYTES, headerBlock);
  }

  private void growTo(int bytes) {
    if (bytes > frame.byteSize()) {
      frame = allocate(Integer.highestOneBit(bytes - 1) * 2).copyFrom(frame);
    }
  }

  private void checkSound() throws IOException {
    IOException cause = failure;
    if (cause != null) {
      throw new IOException("the log cannot be written: " + cause.getMessage(), cause);
    }
  }

  private static MemorySegment allocate(int bytes) {
    return Arena.ofAuto().allocate(bytes, BLOCK_BYTES);
  }
}
