package cairn.shell.parse;

import cairn.api.shell.CommandException;
import cairn.api.shell.Parameter;
import cairn.api.shell.Sizes;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one argument as its parameter's type. */
final class Values {
  private static final Pattern NUMBER = Pattern.compile("[0-9]+");
  private static final Pattern DURATION = Pattern.compile("([0-9]{1,9})([smhdw])");
  private static final Map<String, Long> UNIT_SECONDS =
      Map.of("s", 1L, "m", 60L, "h", 3600L, "d", 86_400L, "w", 604_800L);

  private Values() {}

  static Object read(Parameter<?> parameter, String text, Path directory) throws CommandException {
    try {
      return switch (parameter.type()) {
        case SWITCH -> true;
        case TEXT, SECRET -> text;
        case CHOICE -> choice(parameter, text);
        case NUMBER -> number(text);
        case SIZE -> Sizes.parse(text);
        case DURATION -> duration(text);
        case HOST_PATH -> path(text, directory);
      };
    } catch (IllegalArgumentException e) {
      throw new CommandException(parameter.label() + " " + e.getMessage(), e);
    }
  }

  private static String choice(Parameter<?> parameter, String text) {
    var choices = parameter.candidates().get();
    return choices.stream()
        .filter(text::equalsIgnoreCase)
        .findFirst()
        .orElseThrow(() -> refusal(text, "is not one of " + String.join(", ", choices)));
  }

  private static long number(String text) {
    if (!NUMBER.matcher(text).matches()) {
      throw refusal(text, "is not a whole number of 0 or more");
    }
    try {
      return Long.parseLong(text);
    } catch (NumberFormatException e) {
      throw refusal(text, "is too large");
    }
  }

  private static Duration duration(String text) {
    Matcher parts = DURATION.matcher(text.toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw refusal(text, "is not a time such as 30s, 15m, 12h, 7d or 2w");
    }
    return Duration.ofSeconds(
        Long.parseLong(parts.group(1)) * UNIT_SECONDS.getOrDefault(parts.group(2), 0L));
  }

  private static Path path(String text, Path directory) {
    try {
      if (!text.isEmpty()) {
        return directory.resolve(text);
      }
    } catch (InvalidPathException e) {
      throw refusal(text, "is not a path: " + e.getReason());
    }
    throw refusal(text, "is not a path");
  }

  private static IllegalArgumentException refusal(String text, String reason) {
    return new IllegalArgumentException("'" + text + "' " + reason);
  }
}
