package cairn.nvlog;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;
import static cairn.nvlog.Fields.INT;
import static cairn.nvlog.Fields.LONG;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import cairn.api.nvlog.LogService.RecordSink;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/**
 * The records of one device write. A frame starts on a block, and zeros pad it to the next.
 *
 * <pre>
 *  0 CRC-32C of bytes 4 to 64   4 length, without padding   8 salt   16 aggregate id   32 epoch
 * 40 position   48 durable position   56 CRC-32C of the records   60 zero
 * 64 records, each: length (4), consistency point (8), bytes
 * </pre>
 */
final class Frame {
  static final int HEADER_BYTES = 64;
  static final int RECORD_HEADER_BYTES = 12;
  static final int MAX_BYTES = 2 << 20;

  private Frame() {}

  static long padded(long lengthBytes) {
    return (lengthBytes + BLOCK_BYTES - 1) & -BLOCK_BYTES;
  }

  /** Returns the frame's new length. */
  static int putRecord(MemorySegment frame, int at, long consistencyPoint, MemorySegment record) {
    int recordBytes = (int) record.byteSize();
    frame.set(INT, at, recordBytes);
    frame.set(LONG, at + 4L, consistencyPoint);
    MemorySegment.copy(record, 0, frame, (long) at + RECORD_HEADER_BYTES, recordBytes);
    return at + RECORD_HEADER_BYTES + recordBytes;
  }

  /** Fills in the header and the padding, and returns the blocks to write. */
  static MemorySegment finish(
      MemorySegment frame, int lengthBytes, RingHeader log, long position, long durablePosition) {
    frame.set(INT, 4, lengthBytes);
    frame.set(LONG, 8, log.salt());
    frame.set(LONG, 16, log.aggregate().getMostSignificantBits());
    frame.set(LONG, 24, log.aggregate().getLeastSignificantBits());
    frame.set(LONG, 32, log.epoch());
    frame.set(LONG, 40, position);
    frame.set(LONG, 48, durablePosition);
    frame.set(INT, 56, Fields.checksum(frame, HEADER_BYTES, lengthBytes));
    frame.set(INT, 0, Fields.checksum(frame, 4, HEADER_BYTES));
    MemorySegment blocks = frame.asSlice(0, padded(lengthBytes));
    blocks.asSlice(lengthBytes).fill((byte) 0);
    return blocks;
  }

  /** Whether a frame of this log, written at this position, starts here. */
  static boolean startsAt(MemorySegment block, RingHeader log, long position) {
    return block.get(LONG, 8) == log.salt()
        && block.get(LONG, 16) == log.aggregate().getMostSignificantBits()
        && block.get(LONG, 24) == log.aggregate().getLeastSignificantBits()
        && block.get(LONG, 32) == log.epoch()
        && block.get(LONG, 40) == position
        && block.get(INT, 0) == Fields.checksum(block, 4, HEADER_BYTES)
        && lengthBytes(block) >= HEADER_BYTES
        && lengthBytes(block) <= Math.min(MAX_BYTES, log.ringBytes());
  }

  static int lengthBytes(MemorySegment frame) {
    return frame.get(INT, 4);
  }

  static long durablePosition(MemorySegment frame) {
    return frame.get(LONG, 48);
  }

  static boolean isWhole(MemorySegment frame) {
    return frame.get(INT, 56) == Fields.checksum(frame, HEADER_BYTES, lengthBytes(frame));
  }

  static void deliver(MemorySegment frame, RecordSink sink) throws IOException {
    long at = HEADER_BYTES;
    while (at < lengthBytes(frame)) {
      MemorySegment record = frame.asSlice(at + RECORD_HEADER_BYTES, frame.get(INT, at));
      sink.accept(frame.get(LONG, at + 4), record.toArray(JAVA_BYTE));
      at += RECORD_HEADER_BYTES + record.byteSize();
    }
  }
}
