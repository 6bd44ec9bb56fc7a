package cairn.shell;

import cairn.api.shell.CommandException;
import cairn.api.shell.ValueType;
import cairn.shell.parse.Tokenizer;
import cairn.shell.render.PlainText;
import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Runs the lines that a front end has read. Any thread may call it. */
@Component(service = Interpreter.class)
public final class Interpreter {
  private final Catalog catalog;
  private final Runner runner;
  private final ForeignCommands foreign;

  @Activate
  public Interpreter(@Reference Catalog catalog, @Reference ForeignCommands foreign) {
    this.catalog = catalog;
    this.runner = new Runner(catalog);
    this.foreign = foreign;
  }

  /** Returns the one line that says why it failed, or nothing if it succeeded. */
  public Optional<String> execute(String line, Console console) {
    try {
      List<String> words = Tokenizer.split(line);
      if (words.isEmpty()) {
        return Optional.empty();
      }
      String first = words.getFirst();
      if (!catalog.wordsAfter(List.of()).contains(first) && foreign.knows(first)) {
        foreign.execute(line, console);
      } else {
        runner.run(words, console);
      }
      return Optional.empty();
    } catch (CommandException e) {
      return Optional.of(PlainText.errorLine(String.valueOf(e.getMessage())));
    }
  }

  /** Whether the line must stay out of the history, even if it has a mistake in it. */
  public boolean mayHoldSecret(String line) {
    return catalog.find(List.of(line.strip().split("\\s+"))).stream()
        .flatMap(match -> match.command().parameters().stream())
        .anyMatch(parameter -> parameter.type() == ValueType.SECRET);
  }
}
