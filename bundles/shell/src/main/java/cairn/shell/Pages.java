package cairn.shell;

import cairn.api.shell.CommandException;
import cairn.shell.render.Json;
import cairn.shell.render.PlainText;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints a list that is too long to hold: as one JSON array, or as a table for each page. */
final class Pages {
  private static final int ROWS_PER_PAGE = 1000;

  private Pages() {}

  static void print(Stream<?> rows, Class<? extends Record> type, boolean json, Console console)
      throws CommandException {
    try (rows) {
      // Pushed, since pulling from a stream may buffer all that one step of it yields.
      var printer = new Printer(json, console);
      if (!rows.map(type::cast).allMatch(printer::add)) {
        throw new CommandException("cancelled");
      }
      printer.flush();
      if (json) {
        console.print(printer.begun ? "\n]\n" : "[]\n");
      } else if (!printer.begun) {
        console.print(PlainText.headings(type));
      }
    }
  }

  private static final class Printer {
    private final List<Record> page = new ArrayList<>();
    private final boolean json;
    private final Console console;
    private boolean begun;

    Printer(boolean json, Console console) {
      this.json = json;
      this.console = console;
    }

    /** Returns whether more rows are wanted. */
    boolean add(Record row) {
      page.add(row);
      if (page.size() == ROWS_PER_PAGE) {
        flush();
      }
      return console.pause(Duration.ZERO);
    }

    void flush() {
      if (page.isEmpty()) {
        return;
      }
      console.print(json ? elements() : PlainText.of(page));
      page.clear();
      begun = true;
    }

    private String elements() {
      return page.stream()
          .map(row -> "  " + Json.line(row).stripTrailing())
          .collect(Collectors.joining(",\n", begun ? ",\n" : "[\n", ""));
    }
  }
}
