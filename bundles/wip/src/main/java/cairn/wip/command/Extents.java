package cairn.wip.command;

import cairn.api.layout.FileLayouts;

/** Counts a file's runs of consecutive pvbns, and draws them. It is given the blocks in order. */
final class Extents {
  static final String LEGEND = "= runs of 256 KiB or more, - of 32 KiB or more, x shorter, . holes";

  private static final int MAX_CELLS = 64;
  private static final int LONG_RUN_BLOCKS = 64;
  private static final int SHORT_RUN_BLOCKS = 8;

  private final long fileBlocks;
  private final long[] blocksInCell;
  private final long[] breaksInCell;
  private long blocks;
  private long count;
  private long lastPvbn;

  Extents(long sizeBytes) {
    fileBlocks = Math.ceilDiv(sizeBytes, FileLayouts.BLOCK_BYTES);
    blocksInCell = new long[(int) Math.min(MAX_CELLS, fileBlocks)];
    breaksInCell = new long[blocksInCell.length];
  }

  void add(FileLayouts.Block block) {
    boolean begins = blocks == 0 || block.pvbn() != lastPvbn + 1;
    // The file may have grown since its size was read.
    if (block.fbn() < fileBlocks) {
      int cell = (int) (block.fbn() * blocksInCell.length / fileBlocks);
      blocksInCell[cell]++;
      breaksInCell[cell] += begins && blocks > 0 ? 1 : 0;
    }
    count += begins ? 1 : 0;
    blocks++;
    lastPvbn = block.pvbn();
  }

  long count() {
    return count;
  }

  long dataBytes() {
    return blocks * FileLayouts.BLOCK_BYTES;
  }

  /** A character for each equal part of the file, which tells the mean length of its runs. */
  String picture() {
    var picture = new StringBuilder("[");
    for (int cell = 0; cell < blocksInCell.length; cell++) {
      picture.append(symbol(blocksInCell[cell], breaksInCell[cell]));
    }
    return picture.append(']').toString();
  }

  private static char symbol(long blocks, long breaks) {
    if (blocks == 0) {
      return '.';
    }
    if (blocks >= breaks * LONG_RUN_BLOCKS) {
      return '=';
    }
    return blocks >= breaks * SHORT_RUN_BLOCKS ? '-' : 'x';
  }
}
