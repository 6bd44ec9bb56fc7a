package cairn.nvlog;

import static cairn.nvlog.Fields.INT;
import static cairn.nvlog.Fields.LONG;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Optional;
import java.util.UUID;

/**
 * What each of a log device's first two blocks holds.
 *
 * <pre>
 *  0 magic "CAIRNLOG"   8 version   12 zero   16 aggregate id   32 epoch   40 salt
 * 48 ring size in bytes   56 sealed position   64 CRC-32C of the bytes before it
 * </pre>
 *
 * @param salt drawn at random for the epoch, and repeated in each of its frames
 * @param sealedPosition the log was durable at least this far
 */
record RingHeader(UUID aggregate, long epoch, long salt, long ringBytes, long sealedPosition) {
  static final int COPIES = 2;

  private static final long MAGIC = 0x474f4c4e52494143L;
  private static final int VERSION = 1;
  private static final int CHECKSUM_AT = 64;

  static Optional<RingHeader> decode(MemorySegment block) throws IOException {
    if (block.get(LONG, 0) != MAGIC
        || block.get(INT, CHECKSUM_AT) != Fields.checksum(block, 0, CHECKSUM_AT)) {
      return Optional.empty();
    }
    int version = block.get(INT, 8);
    if (version != VERSION) {
      throw new IOException(
          "the log has format version %d and this release knows only version %d"
              .formatted(version, VERSION));
    }
    return Optional.of(
        new RingHeader(
            new UUID(block.get(LONG, 16), block.get(LONG, 24)),
            block.get(LONG, 32),
            block.get(LONG, 40),
            block.get(LONG, 48),
            block.get(LONG, 56)));
  }

  void encode(MemorySegment block) {
    block.set(LONG, 0, MAGIC);
    block.set(INT, 8, VERSION);
    block.set(LONG, 16, aggregate.getMostSignificantBits());
    block.set(LONG, 24, aggregate.getLeastSignificantBits());
    block.set(LONG, 32, epoch);
    block.set(LONG, 40, salt);
    block.set(LONG, 48, ringBytes);
    block.set(LONG, 56, sealedPosition);
    block.set(INT, CHECKSUM_AT, Fields.checksum(block, 0, CHECKSUM_AT));
  }

  RingHeader sealedAt(long position) {
    return new RingHeader(aggregate, epoch, salt, ringBytes, position);
  }
}
