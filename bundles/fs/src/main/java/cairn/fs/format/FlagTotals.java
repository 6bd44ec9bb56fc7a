package cairn.fs.format;

import cairn.api.fs.FileType;
import java.nio.ByteBuffer;

/**
 * Sums over the regular files of an image that have certain flags, in their order on disk.
 *
 * @param markedFiles those that ask to be written in place
 * @param reservedBlocks what the reserved ones would take if they had no holes
 * @param filledBlocks what they do take
 */
public record FlagTotals(long markedFiles, long reservedBlocks, long filledBlocks) {
  public static final FlagTotals NONE = new FlagTotals(0, 0, 0);

  /** What one inode adds. */
  public static FlagTotals of(Inode inode) {
    if (!inode.has(Inode.WRITE_IN_PLACE_FLAG | Inode.RESERVED_FLAG)
        || !inode.isVisible()
        || inode.type() != FileType.REGULAR) {
      return NONE;
    }
    boolean reserved = inode.has(Inode.RESERVED_FLAG);
    return new FlagTotals(
        inode.has(Inode.WRITE_IN_PLACE_FLAG) ? 1 : 0,
        reserved ? Inode.blocksWithoutHoles(inode.sizeBytes()) : 0,
        reserved ? inode.get(Inode.Field.BLOCKS) : 0);
  }

  static FlagTotals read(ByteBuffer from) {
    return new FlagTotals(from.getLong(), from.getLong(), from.getLong());
  }

  void write(ByteBuffer to) {
    to.putLong(markedFiles).putLong(reservedBlocks).putLong(filledBlocks);
  }

  /** These totals after an inode has changed. */
  public FlagTotals replace(Inode before, Inode after) {
    FlagTotals less = of(before);
    FlagTotals more = of(after);
    return less.equals(more)
        ? this
        : new FlagTotals(
            markedFiles - less.markedFiles + more.markedFiles,
            reservedBlocks - less.reservedBlocks + more.reservedBlocks,
            filledBlocks - less.filledBlocks + more.filledBlocks);
  }

  /**
   * The free space that writing all of the reserved files can take.
   *
   * @param keepsOldBlocks whether a block may stay in use when it is overwritten
   */
  public long owedBlocks(boolean keepsOldBlocks) {
    return keepsOldBlocks ? reservedBlocks : Math.max(0, reservedBlocks - filledBlocks);
  }
}
