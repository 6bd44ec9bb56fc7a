package cairn.raid.format;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;
import static cairn.api.disk.Disk.EDGE_BYTES;

import cairn.api.disk.Disk;
import java.io.IOException;

/**
 * Where things lie on a disk. Its first and its last MiB, the edges, are laid out alike, and stripe
 * 0 follows the first.
 *
 * <pre>
 * block 0 label   16-31 superblock slot 0   32-47 slot 1   64 journal header   65-192 journal
 * </pre>
 */
public final class Layout {
  static final int SLOTS = 2;
  static final int SLOT_BYTES = 16 * BLOCK_BYTES;
  static final int JOURNAL_AT = 64 * BLOCK_BYTES;
  static final int JOURNAL_BLOCKS_IN_AN_EDGE = 128;

  private Layout() {}

  public static long stripes(Disk disk) {
    return (disk.sizeBytes() - 2L * EDGE_BYTES) / BLOCK_BYTES;
  }

  public static long offsetBytes(long stripe) {
    return EDGE_BYTES + stripe * BLOCK_BYTES;
  }

  /** The size of the smallest disk that has this many stripes. */
  public static long diskBytes(long stripes) {
    return offsetBytes(stripes) + EDGE_BYTES;
  }

  /** Durably removes every superblock and journal record, and leaves the labels. */
  public static void erase(Disk disk) throws IOException {
    for (long edge : edges(disk)) {
      disk.deviceWithDeadline().zero(edge + BLOCK_BYTES, EDGE_BYTES - BLOCK_BYTES);
    }
    disk.deviceWithDeadline().flush();
  }

  /** Has the host set space aside for both edges and the first stripes; false if it has none. */
  public static boolean provision(Disk disk, long stripes) throws IOException {
    return (stripes == 0 || disk.deviceWithDeadline().hasRoomFor(diskBytes(stripes), 1))
        && disk.deviceWithDeadline().provision(0, offsetBytes(stripes))
        && disk.deviceWithDeadline().provision(edges(disk)[1], EDGE_BYTES);
  }

  static long[] edges(Disk disk) {
    return new long[] {0, disk.sizeBytes() - EDGE_BYTES};
  }

  static long slotAt(long edge, long sequence) {
    return edge + SLOT_BYTES * (1 + sequence % SLOTS);
  }
}
