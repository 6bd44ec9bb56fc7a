package cairn.wip.reallocate;

import cairn.api.fs.Handle;
import cairn.api.layout.FileLayouts;

/** One file, from its start to its end. */
final class FileWork implements Work {
  private final FileLayouts layouts;
  private final Handle file;
  private final long sizeBytes;
  private long nextFbn;
  private Tally tally = Tally.NOTHING;

  FileWork(FileLayouts layouts, Handle file, long sizeBytes) {
    this.layouts = layouts;
    this.file = file;
    this.sizeBytes = sizeBytes;
  }

  @Override
  public boolean step() {
    FileLayouts.Moves moves = layouts.reallocate(file, nextFbn);
    tally = tally.plus(moves);
    nextFbn = moves.nextFbn();
    return nextFbn >= 0;
  }

  @Override
  public Tally tally() {
    return tally;
  }

  @Override
  public double fractionDone() {
    double doneBytes = (double) nextFbn * FileLayouts.BLOCK_BYTES;
    return nextFbn < 0 ? 1 : Math.min(1, doneBytes / Math.max(1, sizeBytes));
  }
}
