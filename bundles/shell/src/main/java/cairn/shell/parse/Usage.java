package cairn.shell.parse;

import cairn.api.shell.Command;
import cairn.api.shell.Effect;
import cairn.api.shell.Parameter;
import cairn.api.shell.ValueType;
import java.util.LinkedHashMap;
import java.util.Map;

/** How a command is typed. */
public final class Usage {
  private Usage() {}

  /** Such as {@code aggr create NAME [-t raid_dp|raid4|raid0] -d DISK...}. */
  public static String line(Command command) {
    var line = new StringBuilder(command.words());
    for (Parameter<?> parameter : command.parameters()) {
      String form = form(parameter);
      line.append(' ').append(parameter.required() ? form : "[" + form + "]");
    }
    return line + (command.effect() instanceof Effect.Destroys ? " [-f]" : "");
  }

  /** The line, the summary, each parameter's meaning and the example. */
  public static String page(Command command) {
    Map<String, String> meanings = new LinkedHashMap<>();
    command.parameters().forEach(parameter -> meanings.put(form(parameter), parameter.help()));
    if (command.effect() instanceof Effect.Destroys) {
      meanings.put("-f", "Do not ask first; needed when there is no terminal");
    }
    int width = meanings.keySet().stream().mapToInt(String::length).max().orElse(0);
    var page = new StringBuilder(line(command) + "\n    " + command.summary() + ".\n");
    meanings.forEach(
        (form, help) ->
            page.append("      " + form + " ".repeat(width - form.length() + 2) + help + "\n"));
    return page + "    Example: " + command.example() + "\n";
  }

  private static String form(Parameter<?> parameter) {
    String value =
        parameter.type() == ValueType.CHOICE
            ? String.join("|", parameter.candidates().get())
            : parameter.label();
    return (parameter.flag() + " " + value).strip() + (parameter.repeats() ? "..." : "");
  }
}
