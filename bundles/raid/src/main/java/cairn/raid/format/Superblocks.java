package cairn.raid.format;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.Disk;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Optional;

/** Reads and writes the four superblock slots of a disk: two that alternate, in each edge. */
public final class Superblocks {
  private static final int SLOT_BLOCKS = Layout.SLOT_BYTES / BLOCK_BYTES;

  private Superblocks() {}

  /**
   * The newest superblock on a labelled disk.
   *
   * @throws IOException if it has none that can be read, and might have one that cannot
   */
  public static Optional<Superblock> read(Disk disk) throws IOException {
    Superblock newest = null;
    IOException failure = null;
    try (Buffer buffer = Buffer.ofBlocks(SLOT_BLOCKS)) {
      for (long edge : Layout.edges(disk)) {
        for (int slot = 0; slot < Layout.SLOTS; slot++) {
          try {
            Superblock found = readSlot(disk, Layout.slotAt(edge, slot), buffer).orElse(null);
            if (found != null && (newest == null || found.sequence() > newest.sequence())) {
              newest = found;
            }
          } catch (IOException e) {
            failure = e;
          }
        }
      }
    }
    if (newest == null && failure != null) {
      throw failure;
    }
    return Optional.ofNullable(newest);
  }

  /** Writes a superblock to its slot in both edges. The caller flushes. */
  public static void write(Disk disk, BlockDevice device, Superblock superblock)
      throws IOException {
    Buffer buffer = Buffer.ofBlocks(SLOT_BLOCKS);
    MemorySegment blocks =
        Envelope.SUPERBLOCK.wrap(buffer.memory(), out -> SuperblockCodec.put(out, superblock));
    for (long edge : Layout.edges(disk)) {
      device.write(Layout.slotAt(edge, superblock.sequence()), blocks);
    }
    // Not after a failure: a write that lands late must not carry another array's superblock.
    buffer.close();
  }

  /** Writes a superblock to a disk that no open array uses, and flushes it. */
  public static void stamp(Disk disk, Superblock superblock) throws IOException {
    write(disk, disk.deviceWithDeadline(), superblock);
    disk.deviceWithDeadline().flush();
  }

  private static Optional<Superblock> readSlot(Disk disk, long offsetBytes, Buffer buffer)
      throws IOException {
    disk.deviceWithDeadline().read(offsetBytes, buffer.block(0));
    int bytes = Envelope.SUPERBLOCK.paddedBytes(buffer.memory());
    if (bytes > BLOCK_BYTES) {
      disk.deviceWithDeadline().read(offsetBytes, buffer.memory().asSlice(0, bytes));
    }
    return Envelope.SUPERBLOCK.unwrap(buffer.memory()).map(SuperblockCodec::get);
  }
}
