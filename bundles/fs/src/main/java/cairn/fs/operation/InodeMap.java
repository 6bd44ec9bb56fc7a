package cairn.fs.operation;

import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import cairn.fs.volume.StagedFile;
import cairn.fs.volume.Transaction;
import cairn.fs.volume.VolumeView;

/**
 * Allocates inode numbers. The search goes on from the last one, so that new files share blocks,
 * and starts again at twice the number of files, so that half of what it passes is free.
 */
final class InodeMap {
  private static final long MIN_RANGE = 1024;

  private InodeMap() {}

  static long allocate(Transaction transaction) {
    VolumeView view = transaction.view();
    StagedFile map = transaction.file(ReservedInodes.INODE_MAP);
    long limit = MIN_RANGE + 2 * view.files();
    long number = nextFree(map, view.nextInode());
    if (number >= limit) {
      number = nextFree(map, ReservedInodes.FIRST_ORDINARY);
    }
    while (map.inode().sizeBytes() <= number / Blocks.BITS * Blocks.BYTES) {
      map.appendBlock();
    }
    flip(map, number);
    return number;
  }

  static void free(Transaction transaction, Inode inode) {
    flip(transaction.file(ReservedInodes.INODE_MAP), inode.number());
    transaction.file(inode.number()).free();
  }

  private static long nextFree(StagedFile map, long from) {
    long number = from;
    while (true) {
      byte[] block = map.block(number / Blocks.BITS);
      do {
        long free = ~Blocks.u64(block, wordOffset(number)) >>> number;
        if (free != 0) {
          return number + Long.numberOfTrailingZeros(free);
        }
        number = (number | (Long.SIZE - 1)) + 1;
      } while (number % Blocks.BITS != 0);
    }
  }

  private static void flip(StagedFile map, long number) {
    byte[] block = map.editBlock(number / Blocks.BITS);
    Blocks.putU64(block, wordOffset(number), Blocks.u64(block, wordOffset(number)) ^ 1L << number);
  }

  private static int wordOffset(long number) {
    return (int) (number % Blocks.BITS / Long.SIZE * Long.BYTES);
  }
}
