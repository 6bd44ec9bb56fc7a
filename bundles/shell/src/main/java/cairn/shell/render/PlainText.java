package cairn.shell.render;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/** Results for people. No control character of a name or a message reaches the terminal. */
public final class PlainText {
  static final String GAP = "  ";

  private static final int MAX_ERROR_CHARACTERS = 1000;

  private PlainText() {}

  /** Whole lines, or nothing. */
  public static String of(Object result) {
    return switch (result) {
      case String text ->
          text.lines().map(line -> oneLine(line) + "\n").collect(Collectors.joining());
      case Collection<?> rows when isTable(rows) -> table(rows);
      case Collection<?> lines ->
          lines.stream().map(line -> Cell.textOf(line) + "\n").collect(Collectors.joining());
      case Record record -> details(record);
      default -> Cell.textOf(result) + "\n";
    };
  }

  /** A table without rows. */
  public static String headings(Class<? extends Record> row) {
    return Field.of(row).stream().map(Field::heading).collect(Collectors.joining(GAP, "", "\n"));
  }

  /** The text with each control character spelled out. */
  public static String oneLine(String text) {
    var line = new StringBuilder(text.length());
    for (char c : text.toCharArray()) {
      line.append(Character.isISOControl(c) ? "\\x%02x".formatted((int) c) : c);
    }
    return line.toString();
  }

  /** One line, without the middle of a very long one. */
  public static String errorLine(String text) {
    String line = oneLine(text);
    int half = MAX_ERROR_CHARACTERS / 2;
    return line.length() <= MAX_ERROR_CHARACTERS
        ? line
        : line.substring(0, half) + "..." + line.substring(line.length() - half);
  }

  private static boolean isTable(Collection<?> rows) {
    return !rows.isEmpty() && rows.iterator().next() instanceof Record;
  }

  /** A column that is empty in every row is left out. */
  private static String table(Collection<?> rows) {
    List<StringBuilder> lines = new ArrayList<>();
    for (int line = 0; line <= rows.size(); line++) {
      lines.add(new StringBuilder());
    }
    for (Field field : Field.of(rows.iterator().next().getClass())) {
      List<Cell> column = new ArrayList<>(rows.stream().map(row -> Cell.of(field, row)).toList());
      if (column.stream().allMatch(cell -> cell.text().isEmpty())) {
        continue;
      }
      boolean numbers = column.stream().anyMatch(Cell::isNumber);
      column.addFirst(new Cell(field.heading(), false));
      int width = column.stream().mapToInt(Cell::width).max().orElseThrow();
      for (int line = 0; line < lines.size(); line++) {
        lines.get(line).append(column.get(line).padded(width, numbers)).append(GAP);
      }
    }
    return lines.stream()
        .map(line -> line.toString().stripTrailing() + "\n")
        .collect(Collectors.joining());
  }

  /** A line for each component, and then a table for each that is a list of records. */
  private static String details(Record record) {
    List<Field> fields = Field.of(record.getClass());
    int width = fields.stream().mapToInt(field -> field.label().length()).max().orElse(0);
    var lines = new StringBuilder();
    var tables = new StringBuilder();
    for (Field field : fields) {
      if (field.valueIn(record) instanceof Collection<?> rows && isTable(rows)) {
        tables.append('\n').append(table(rows));
      } else {
        lines.append(new Cell(field.label() + ":", false).padded(width + 2, false));
        lines.append(Cell.of(field, record).padded(0, false)).append('\n');
      }
    }
    return lines.isEmpty() ? tables.toString().replaceFirst("\n", "") : lines + tables.toString();
  }
}
