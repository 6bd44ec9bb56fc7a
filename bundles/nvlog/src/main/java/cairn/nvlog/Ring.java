package cairn.nvlog;

import cairn.api.disk.BlockDevice;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** The part of a log device after its headers, addressed by position. */
record Ring(BlockDevice device, long sizeBytes) {
  static final int START_BYTES = RingHeader.COPIES * BlockDevice.BLOCK_BYTES;

  void read(long position, MemorySegment into) throws IOException {
    long offset = position % sizeBytes;
    long beforeEnd = Math.min(into.byteSize(), sizeBytes - offset);
    device.read(START_BYTES + offset, into.asSlice(0, beforeEnd));
    if (beforeEnd < into.byteSize()) {
      device.read(START_BYTES, into.asSlice(beforeEnd));
    }
  }

  void write(long position, MemorySegment data) throws IOException {
    long offset = position % sizeBytes;
    long beforeEnd = Math.min(data.byteSize(), sizeBytes - offset);
    device.write(START_BYTES + offset, data.asSlice(0, beforeEnd));
    if (beforeEnd < data.byteSize()) {
      device.write(START_BYTES, data.asSlice(beforeEnd));
    }
  }
}
