package cairn.shell.terminal;

import cairn.api.shell.Parameter;
import cairn.api.shell.ValueType;
import cairn.shell.Catalog;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;

/** Offers the next word: of a command's name, a flag, or a value that its parameter suggests. */
final class Completion implements Completer {
  private final Catalog catalog;

  Completion(Catalog catalog) {
    this.catalog = catalog;
  }

  @Override
  public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
    after(line.words().subList(0, line.wordIndex()), line.word().startsWith("-"))
        .forEach(word -> candidates.add(new Candidate(word)));
  }

  Set<String> after(List<String> words, boolean wantsFlag) {
    Set<String> offers = new TreeSet<>(catalog.wordsAfter(words));
    Optional<Catalog.Match> match = catalog.find(words);
    if (match.isPresent()) {
      List<Parameter<?>> parameters = match.get().command().parameters();
      if (wantsFlag) {
        offers.add("--json");
        parameters.stream().map(Parameter::flag).filter(f -> !f.isEmpty()).forEach(offers::add);
      } else {
        next(parameters, match.get().arguments())
            .ifPresent(parameter -> offers.addAll(parameter.candidates().get()));
      }
    }
    return offers;
  }

  /** The parameter that would take one more value. */
  private static Optional<Parameter<?>> next(List<Parameter<?>> parameters, List<String> typed) {
    List<Parameter<?>> positionals = new ArrayList<>(parameters);
    positionals.removeIf(parameter -> !parameter.flag().isEmpty());
    Optional<Parameter<?>> flag = Optional.empty();
    for (String word : typed) {
      if (word.startsWith("-")) {
        flag =
            parameters.stream()
                .filter(p -> p.flag().equals(word) && p.type() != ValueType.SWITCH)
                .findFirst();
      } else if (flag.isPresent()) {
        flag = flag.filter(Parameter::repeats);
      } else if (!positionals.isEmpty() && !positionals.getFirst().repeats()) {
        positionals.removeFirst();
      }
    }
    return flag.or(() -> positionals.stream().findFirst());
  }
}
