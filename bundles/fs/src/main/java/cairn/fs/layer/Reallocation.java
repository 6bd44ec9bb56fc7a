package cairn.fs.layer;

import cairn.api.fs.Handle;
import cairn.api.layout.FileLayouts;
import cairn.api.layout.Outcome;

/**
 * Asks a consistency point to put a range of a file in order, and gathers what it has done. It is
 * never logged. The counts may be read once the generation is committed.
 */
public final class Reallocation {
  private final Handle file;
  private final long fromFbn;
  private final long toFbn;
  private long movedBlocks;
  private long sharedBlocks;
  private long lockedBlocks;
  private long unplacedBlocks;

  /** The range begins and ends at multiples of a plot. */
  public Reallocation(Handle file, long fromFbn, long toFbn) {
    this.file = file;
    this.fromFbn = fromFbn;
    this.toFbn = toFbn;
  }

  public Handle file() {
    return file;
  }

  public long fromFbn() {
    return fromFbn;
  }

  public long toFbn() {
    return toFbn;
  }

  /** Counts a block. Any outcome that is not a move, dense or locked counts as unplaced. */
  public void count(Outcome outcome) {
    switch (outcome) {
      case IN_ORDER -> movedBlocks++;
      case DENSE -> sharedBlocks++;
      case LOCKED -> lockedBlocks++;
      default -> unplacedBlocks++;
    }
  }

  public FileLayouts.Moves result(long nextFbn) {
    return new FileLayouts.Moves(movedBlocks, sharedBlocks, lockedBlocks, unplacedBlocks, nextFbn);
  }
}
