package cairn.shell;

import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.shell.parse.Arguments;
import cairn.shell.render.GrowingTable;
import cairn.shell.render.Json;
import cairn.shell.render.PlainText;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Joins a command's action to its arguments and its console. */
final class Call implements Invocation {
  private final Arguments arguments;
  private final Console console;
  private final GrowingTable table = new GrowingTable();

  Call(Arguments arguments, Console console) {
    this.arguments = arguments;
    this.console = console;
  }

  @Override
  public <T> T get(Parameter<T> parameter) {
    return find(parameter).orElseThrow();
  }

  @Override
  public <T> Optional<T> find(Parameter<T> parameter) {
    return all(parameter).stream().findFirst();
  }

  @Override
  public <T> List<T> all(Parameter<T> parameter) {
    return arguments.valuesOf(parameter);
  }

  @Override
  public boolean has(Parameter<?> parameter) {
    return !all(parameter).isEmpty();
  }

  @Override
  public Optional<String> askSecret(String question) {
    return Optional.of(console.isInteractive() ? console.askSecret(question) : "")
        .filter(answer -> !answer.isEmpty());
  }

  @Override
  public synchronized void row(Record row) {
    console.print(arguments.json() ? Json.line(row) : table.add(row));
  }

  @Override
  public void progress(String line) {
    console.progress(PlainText.oneLine(line));
  }

  @Override
  public boolean pause(Duration time) {
    return console.pause(time);
  }
}
