package cairn.raid.format;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.Disk;
import cairn.api.raid.StripeWrite;
import cairn.raid.parity.Checksum;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiConsumer;

/**
 * The partial-stripe write that a parity disk is taking part in. The header block holds these
 * components and the payload's checksum; the payload is one block of partial parity for each entry.
 *
 * @param entries none, once the write is finished
 */
public record JournalRecord(UUID array, long sequence, List<Entry> entries) {
  /** The size of the largest record, with its header. */
  public static final int MAX_BLOCKS = 1 + StripeWrite.MAX_STRIPES;

  private static final int BLOCKS_IN_FIRST_EDGE = 1 + Layout.JOURNAL_BLOCKS_IN_AN_EDGE;

  /**
   * A stripe of the write.
   *
   * @param written the mask of the columns that change
   */
  public record Entry(long stripe, int written) {}

  /**
   * Fills in the header before a payload, and says what to write where.
   *
   * @param memory a block for the header, then the payload
   */
  public void layOut(Disk disk, MemorySegment memory, BiConsumer<Long, MemorySegment> write) {
    int payloadChecksum = Checksum.of(Buffer.blocks(memory, 1, entries.size()));
    Envelope.JOURNAL.wrap(
        Buffer.blocks(memory, 0, 1),
        out -> {
          SuperblockCodec.putId(out, array);
          out.putLong(sequence);
          SuperblockCodec.putList(
              out,
              entries,
              (to, entry) -> to.putLong(entry.stripe()).putChar((char) entry.written()));
          out.putInt(payloadChecksum);
        });
    write.accept((long) Layout.JOURNAL_AT, inFirstEdge(memory));
    if (inLastEdge(memory).byteSize() > 0) {
      write.accept(overflowAt(disk), inLastEdge(memory));
    }
  }

  /** Reads a disk's record into memory of {@link #MAX_BLOCKS}, if it is whole. */
  public static Optional<JournalRecord> read(Disk disk, MemorySegment memory) throws IOException {
    BlockDevice device = disk.deviceWithDeadline();
    MemorySegment header = Buffer.blocks(memory, 0, 1);
    device.read(Layout.JOURNAL_AT, header);
    var in = Envelope.JOURNAL.unwrap(header).orElse(null);
    if (in == null) {
      return Optional.empty();
    }
    JournalRecord record =
        new JournalRecord(
            SuperblockCodec.getId(in),
            in.getLong(),
            SuperblockCodec.getList(in, from -> new Entry(from.getLong(), from.getChar())));
    int payloadChecksum = in.getInt();
    device.read(Layout.JOURNAL_AT, record.inFirstEdge(memory));
    if (record.inLastEdge(memory).byteSize() > 0) {
      device.read(overflowAt(disk), record.inLastEdge(memory));
    }
    boolean whole = Checksum.of(Buffer.blocks(memory, 1, record.entries.size())) == payloadChecksum;
    return whole ? Optional.of(record) : Optional.empty();
  }

  private MemorySegment inFirstEdge(MemorySegment memory) {
    return Buffer.blocks(memory, 0, Math.min(1 + entries.size(), BLOCKS_IN_FIRST_EDGE));
  }

  private MemorySegment inLastEdge(MemorySegment memory) {
    return Buffer.blocks(memory, 0, 1 + entries.size()).asSlice(inFirstEdge(memory).byteSize());
  }

  private static long overflowAt(Disk disk) {
    return Layout.edges(disk)[1] + Layout.JOURNAL_AT + BLOCK_BYTES;
  }
}
