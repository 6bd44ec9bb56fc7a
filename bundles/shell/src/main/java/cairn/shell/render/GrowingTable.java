package cairn.shell.render;

import java.util.List;
import java.util.StringJoiner;

/** A table that is shown row by row, so its widths are guessed. One thread at a time may use it. */
public final class GrowingTable {
  private static final int ROWS_PER_HEADING = 20;
  private static final int RATE_WIDTH = "999.9 MiB/s".length();
  private static final int LEAST_WIDTH = 4;

  private long rows;

  /** The row's line, after the headings if they are due. */
  public String add(Record row) {
    List<Field> fields = Field.of(row.getClass());
    var headings = new StringJoiner(PlainText.GAP, "", "\n");
    var line = new StringJoiner(PlainText.GAP, "", "\n");
    for (Field field : fields) {
      boolean hasUnit = field.isBytes() || field.isBytesPerSecond();
      int width = Math.max(field.heading().length(), hasUnit ? RATE_WIDTH : LEAST_WIDTH);
      headings.add(new Cell(field.heading(), false).padded(width, true));
      line.add(Cell.of(field, row).padded(width, true));
    }
    return (rows++ % ROWS_PER_HEADING == 0 ? headings.toString() : "") + line;
  }
}
