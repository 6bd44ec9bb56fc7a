package cairn.raid.format;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import cairn.raid.parity.Checksum;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * What makes a record recognisable, and whole or nothing. Integers are little-endian.
 *
 * <pre>
 * 0 magic   8 CRC-32C of bytes 12 to the length   12 length   16 the record, then zeros to a block
 * </pre>
 */
enum Envelope {
  /** "CAIRNSUP". */
  SUPERBLOCK(0x5055534e52494143L),
  /** "CAIRNPPJ". */
  JOURNAL(0x4a50504e52494143L);

  private static final int CHECKSUM_AT = 8;
  private static final int LENGTH_AT = 12;
  private static final int RECORD_AT = 16;

  private final long magic;

  Envelope(long magic) {
    this.magic = magic;
  }

  /** Returns the blocks of the memory that the record has filled. */
  MemorySegment wrap(MemorySegment memory, Consumer<ByteBuffer> record) {
    ByteBuffer out = view(memory).putLong(magic).position(RECORD_AT);
    record.accept(out);
    int length = out.position();
    out.putInt(LENGTH_AT, length).putInt(CHECKSUM_AT, checksum(memory, length));
    MemorySegment blocks = memory.asSlice(0, padded(length));
    blocks.asSlice(length).fill((byte) 0);
    return blocks;
  }

  /** The size in whole blocks of the record that starts here, or 0 if none of this kind can. */
  int paddedBytes(MemorySegment memory) {
    ByteBuffer in = view(memory);
    int length = in.getInt(LENGTH_AT);
    boolean plausible = in.getLong(0) == magic && length >= RECORD_AT && length <= in.capacity();
    return plausible ? padded(length) : 0;
  }

  Optional<ByteBuffer> unwrap(MemorySegment memory) {
    ByteBuffer in = view(memory);
    int length = in.getInt(LENGTH_AT);
    return paddedBytes(memory) > 0 && in.getInt(CHECKSUM_AT) == checksum(memory, length)
        ? Optional.of(in.position(RECORD_AT).limit(length))
        : Optional.empty();
  }

  private static int checksum(MemorySegment memory, int length) {
    return Checksum.of(memory.asSlice(LENGTH_AT, length - LENGTH_AT));
  }

  private static int padded(int length) {
    return Math.ceilDiv(length, BLOCK_BYTES) * BLOCK_BYTES;
  }

  private static ByteBuffer view(MemorySegment memory) {
    return memory.asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
  }
}
