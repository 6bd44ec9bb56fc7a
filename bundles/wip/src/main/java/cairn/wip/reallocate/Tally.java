package cairn.wip.reallocate;

import cairn.api.layout.FileLayouts;
import cairn.api.shell.Sizes;

/** The blocks that a job has moved, and those that it had to leave out of order. */
public record Tally(long movedBlocks, long sharedBlocks, long lockedBlocks, long unplacedBlocks) {
  static final Tally NOTHING = new Tally(0, 0, 0, 0);

  Tally plus(FileLayouts.Moves moves) {
    return new Tally(
        movedBlocks + moves.movedBlocks(),
        sharedBlocks + moves.sharedBlocks(),
        lockedBlocks + moves.lockedBlocks(),
        unplacedBlocks + moves.unplacedBlocks());
  }

  /** Such as {@code moved 12.0 MiB; left 8.0 KiB that an aggregate snapshot has locked}. */
  public String describe() {
    return (movedBlocks == 0 ? "moved nothing" : "moved " + size(movedBlocks))
        + left(sharedBlocks, "that is shared with a clone or by deduplication")
        + left(lockedBlocks, "that an aggregate snapshot has locked")
        + left(unplacedBlocks, "that found no free run of 4 MiB, or cannot be read");
  }

  private static String left(long blocks, String reason) {
    return blocks == 0 ? "" : "; left " + size(blocks) + " " + reason;
  }

  private static String size(long blocks) {
    return Sizes.format(blocks * FileLayouts.BLOCK_BYTES);
  }
}
