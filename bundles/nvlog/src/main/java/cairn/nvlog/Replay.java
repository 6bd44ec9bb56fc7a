package cairn.nvlog;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import cairn.api.disk.BlockDevice;
import cairn.api.nvlog.LogLostException;
import cairn.api.nvlog.LogService.RecordSink;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.UUID;

/** One reading of a log, on one thread. */
final class Replay {
  private static final int READ_AHEAD_BYTES = 128 << 10;

  private final Arena arena;
  private final RingHeader header;
  private final Ring ring;
  private MemorySegment buffer;
  private long bufferPosition;
  private long bufferBytes;

  Replay(BlockDevice device, UUID aggregate, long epoch, Arena arena) throws IOException {
    this.arena = arena;
    this.buffer = arena.allocate(READ_AHEAD_BYTES, BLOCK_BYTES);
    this.header = readHeader(device, aggregate, epoch, buffer.asSlice(0, BLOCK_BYTES));
    this.ring = new Ring(device, header.ringBytes());
  }

  void run(long start, RecordSink sink) throws IOException {
    long position = start;
    while (Frame.startsAt(read(position, BLOCK_BYTES), header, position)) {
      long frameBytes = Frame.padded(Frame.lengthBytes(read(position, BLOCK_BYTES)));
      MemorySegment frame = read(position, frameBytes);
      if (!Frame.isWhole(frame)) {
        break;
      }
      Frame.deliver(frame, sink);
      position += frameBytes;
    }
    if (header.sealedPosition() > position || laterFrameSawFlushed(position, start)) {
      throw new LogLostException("the log is damaged at position " + position);
    }
  }

  private boolean laterFrameSawFlushed(long end, long start) throws IOException {
    long limit = Math.min(end + RingLog.SEAL_BYTES + Frame.MAX_BYTES, start + ring.sizeBytes());
    for (long position = end + BLOCK_BYTES; position < limit; position += BLOCK_BYTES) {
      MemorySegment block = read(position, BLOCK_BYTES);
      if (Frame.startsAt(block, header, position) && Frame.durablePosition(block) > end) {
        return true;
      }
    }
    return false;
  }

  private MemorySegment read(long position, long lengthBytes) throws LogLostException {
    if (position < bufferPosition || position + lengthBytes > bufferPosition + bufferBytes) {
      if (lengthBytes > buffer.byteSize()) {
        buffer = arena.allocate(Long.highestOneBit(lengthBytes - 1) * 2, BLOCK_BYTES);
      }
      bufferPosition = position;
      bufferBytes = Math.min(buffer.byteSize(), ring.sizeBytes());
      try {
        ring.read(position, buffer.asSlice(0, bufferBytes));
      } catch (IOException e) {
        throw new LogLostException("the log cannot be read: " + e.getMessage());
      }
    }
    return buffer.asSlice(position - bufferPosition, lengthBytes);
  }

  private static RingHeader readHeader(
      BlockDevice device, UUID aggregate, long epoch, MemorySegment block) throws IOException {
    if (device.sizeBytes() <= Ring.START_BYTES) {
      throw new LogLostException("the log has been cut short");
    }
    RingHeader best = null;
    String problem = "the log's header is damaged";
    for (long copy = 0; copy < RingHeader.COPIES; copy++) {
      try {
        device.read(copy * BLOCK_BYTES, block);
      } catch (IOException e) {
        problem = "the log cannot be read: " + e.getMessage();
        continue;
      }
      RingHeader found = RingHeader.decode(block).orElse(null);
      if (found == null) {
        continue;
      }
      if (!found.aggregate().equals(aggregate)) {
        problem = "the log belongs to another aggregate";
      } else if (found.epoch() != epoch) {
        problem = "the log is of mount %d, not of mount %d".formatted(found.epoch(), epoch);
      } else if (found.ringBytes() > device.sizeBytes() - Ring.START_BYTES) {
        problem = "the log has been cut short";
      } else if (best == null || found.sealedPosition() > best.sealedPosition()) {
        best = found;
      }
    }
    if (best == null) {
      throw new LogLostException(problem);
    }
    return best;
  }
}
