package cairn.shell;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.shell.parse.Usage;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** {@code help}. */
final class Help implements CommandSet {
  private record Row(String command, String summary) {}

  private final Supplier<List<Command>> all;
  private final Parameter<String> topic;

  Help(Supplier<List<Command>> all) {
    this.all = all;
    topic =
        Parameter.text("COMMAND", "A command, or its first word")
            .optional()
            .repeated()
            .completing(() -> all.get().stream().map(c -> c.words().split(" ", 2)[0]).toList());
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("help", "List the commands, or show usage and examples")
            .example("help vol")
            .takes(topic)
            .shows(Object.class, this::help));
  }

  private Object help(Invocation call) throws CommandException {
    String words = String.join(" ", call.all(topic));
    return words.isEmpty()
        ? all.get().stream().map(command -> new Row(command.words(), command.summary())).toList()
        : about(words, all.get());
  }

  /** The usage of every command that starts with these words. */
  static String about(String words, List<Command> commands) throws CommandException {
    String text =
        commands.stream()
            .filter(command -> (command.words() + " ").startsWith(words + " "))
            .map(Usage::page)
            .collect(Collectors.joining("\n"));
    if (text.isEmpty()) {
      throw new CommandException("there is no command '" + words + "'; 'help' lists them");
    }
    return text;
  }
}
