package cairn.shell;

import static org.osgi.service.component.annotations.ReferenceCardinality.MULTIPLE;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The commands of the running bundles. Any thread may call it. */
@Component(service = Catalog.class, immediate = true)
public final class Catalog {
  /** A command, and the words of a line that are left for its parameters. */
  public record Match(Command command, List<String> arguments) {}

  private final Map<CommandSet, List<Command>> sets = new IdentityHashMap<>();
  private volatile List<Command> commands = List.of();
  private volatile Runnable listener = () -> {};

  public Catalog() {
    addCommands(new Help(this::commands));
  }

  @Reference(cardinality = MULTIPLE, policy = DYNAMIC)
  public void addCommands(CommandSet set) {
    List<Command> added = List.copyOf(set.commands());
    change(() -> sets.put(set, added));
  }

  public void removeCommands(CommandSet set) {
    change(() -> sets.remove(set));
  }

  /** In alphabetical order. */
  public List<Command> commands() {
    return commands;
  }

  /** Has the one listener told after each change. */
  void onChange(Runnable newListener) {
    listener = newListener;
  }

  /** The command with the most words that match. A word that is a flag may come anywhere. */
  public Optional<Match> find(List<String> words) {
    return commands.stream()
        .flatMap(command -> match(command, words).stream())
        .min(Comparator.comparingInt(match -> match.arguments().size()));
  }

  /** The words that can follow these in the name of a command. */
  public List<String> wordsAfter(List<String> words) {
    return commands.stream()
        .map(Catalog::wordsOf)
        .filter(name -> name.size() > words.size() && name.subList(0, words.size()).equals(words))
        .map(name -> name.get(words.size()))
        .distinct()
        .toList();
  }

  /** Says where a line that {@link #find} does not know goes wrong. */
  CommandException unknown(List<String> words) {
    int known = 0;
    while (known < words.size() && !wordsAfter(words.subList(0, known + 1)).isEmpty()) {
      known++;
    }
    if (known == 0) {
      return new CommandException(
          "unknown command '" + words.getFirst() + "'; 'help' lists the commands");
    }
    String start = String.join(" ", words.subList(0, known));
    String problem =
        known == words.size()
            ? "incomplete command"
            : "unknown command '" + start + " " + words.get(known) + "'";
    return new CommandException(
        "%s; after '%s' comes one of: %s"
            .formatted(problem, start, String.join(", ", wordsAfter(words.subList(0, known)))));
  }

  private void change(Runnable change) {
    synchronized (sets) {
      change.run();
      commands =
          sets.values().stream()
              .flatMap(List::stream)
              .sorted(Comparator.comparing(Command::words))
              .toList();
    }
    listener.run();
  }

  private static Optional<Match> match(Command command, List<String> words) {
    List<String> rest = new ArrayList<>(words);
    for (String word : wordsOf(command)) {
      int index = rest.indexOf(word);
      boolean isFlag = word.startsWith("-") && index > 0 && !rest.subList(0, index).contains("--");
      if (index != 0 && !isFlag) {
        return Optional.empty();
      }
      rest.remove(index);
    }
    return Optional.of(new Match(command, rest));
  }

  private static List<String> wordsOf(Command command) {
    return List.of(command.words().split(" "));
  }
}
