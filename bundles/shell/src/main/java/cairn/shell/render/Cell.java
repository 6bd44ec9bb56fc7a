package cairn.shell.render;

import cairn.api.shell.Durations;
import cairn.api.shell.Sizes;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jline.utils.WCWidth;
import org.jspecify.annotations.Nullable;

/** One value as people read it: on one line, and empty if there is none. */
record Cell(String text, boolean isNumber) {
  static List<Cell> rowOf(List<Field> fields, Object record) {
    return fields.stream().map(field -> of(field, record)).toList();
  }

  static Cell of(Field field, Object record) {
    Object value = field.valueIn(record);
    if (value instanceof Number number && (field.isBytes() || field.isBytesPerSecond())) {
      return new Cell(Sizes.format(number.longValue()) + (field.isBytes() ? "" : "/s"), true);
    }
    return new Cell(textOf(value), value instanceof Number);
  }

  static String textOf(@Nullable Object value) {
    return switch (value) {
      case null -> "";
      case Optional<?> optional -> textOf(optional.orElse(null));
      case Boolean truth -> truth ? "yes" : "no";
      case Double _, Float _ -> String.format(Locale.ROOT, "%.1f", ((Number) value).doubleValue());
      case Duration duration -> Durations.format(duration);
      case Instant instant -> instant.truncatedTo(ChronoUnit.SECONDS).toString();
      case Enum<?> constant -> constant.name().toLowerCase(Locale.ROOT);
      case Collection<?> elements ->
          elements.stream().map(Cell::textOf).collect(Collectors.joining(", "));
      case Map<?, ?> map ->
          map.entrySet().stream()
              .map(entry -> textOf(entry.getKey()) + "=" + textOf(entry.getValue()))
              .collect(Collectors.joining(", "));
      case Record record ->
          rowOf(Field.of(record.getClass()), record).stream()
              .map(Cell::text)
              .filter(text -> !text.isEmpty())
              .collect(Collectors.joining(" "));
      default -> PlainText.oneLine(value.toString());
    };
  }

  /** The columns that it takes on a terminal. */
  int width() {
    return Math.max(1, text.codePoints().map(c -> Math.max(0, WCWidth.wcwidth(c))).sum());
  }

  String padded(int width, boolean toTheRight) {
    String shown = text.isEmpty() ? "-" : text;
    String padding = " ".repeat(Math.max(0, width - width()));
    return toTheRight ? padding + shown : shown + padding;
  }
}
