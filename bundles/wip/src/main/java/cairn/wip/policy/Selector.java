package cairn.wip.policy;

import cairn.api.layout.FileLayouts;
import cairn.api.layout.WrittenFile;

/** Says which files have their layout looked after. */
public final class Selector {
  /** A smaller file is read in a few seeks however it lies, and is not worth a plot. */
  public static final long MIN_ORDERED_BYTES =
      (long) FileLayouts.PLOT_BLOCKS * FileLayouts.BLOCK_BYTES / 4;

  private Selector() {}

  static boolean selects(WrittenFile file) {
    return file.marked();
  }

  /** Whether a selected file's new blocks are to lie in order, whatever order they come in. */
  static boolean wantsOrder(WrittenFile file) {
    return file.sizeBytes() >= MIN_ORDERED_BYTES;
  }
}
