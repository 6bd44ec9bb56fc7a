package cairn.shell;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.Effect;
import cairn.api.storage.StorageException;
import cairn.shell.parse.ArgumentParser;
import cairn.shell.parse.Arguments;
import cairn.shell.render.Json;
import cairn.shell.render.PlainText;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one filer command, given its words. Any thread may call it. */
final class Runner {
  private static final Logger LOG = LoggerFactory.getLogger("shell");

  private final Catalog catalog;

  Runner(Catalog catalog) {
    this.catalog = catalog;
  }

  void run(List<String> words, Console console) throws CommandException {
    Optional<Catalog.Match> match = catalog.find(words);
    if (words.size() > 1 && words.getLast().equals("--help") && !words.contains("--")) {
      String topic = match.map(found -> found.command().words()).orElse(words.getFirst());
      console.print(Help.about(topic, catalog.commands()));
      return;
    }
    if (match.isEmpty()) {
      throw catalog.unknown(words);
    }
    Command command = match.get().command();
    try {
      Arguments arguments =
          ArgumentParser.parse(command, match.get().arguments(), console.directory());
      Object result = perform(command, arguments, console);
      if (result instanceof Stream<?> rows
          && command.resultType() instanceof Command.ListOf(var row)) {
        Pages.print(rows, row, arguments.json(), console);
        return;
      }
      console.print(
          result.equals("") ? "" : arguments.json() ? Json.page(result) : draw(command, result));
    } catch (Exception | LinkageError | AssertionError e) {
      throw new CommandException(command.words() + ": " + explain(command, e), e);
    }
  }

  private static Object perform(Command command, Arguments arguments, Console console)
      throws Exception {
    var call = new Call(arguments, console);
    if (command.effect() instanceof Effect.Destroys(var warning) && !arguments.forced()) {
      String loss = PlainText.oneLine(warning.describe(call));
      if (!console.isInteractive()) {
        throw new CommandException(loss + "; add -f to do it");
      }
      if (!console.confirm(command.words() + ": " + loss + ". Go on? [y/N] ")) {
        throw new CommandException("nothing was changed");
      }
    }
    if (!(command.effect() instanceof Effect.Reads)) {
      LOG.info("{} {}", command.words(), PlainText.oneLine(arguments.withoutSecrets()));
    }
    return command.action().run(call);
  }

  private static String draw(Command command, Object result) {
    return command.resultType() instanceof Command.ListOf(var row) && result.equals(List.of())
        ? PlainText.headings(row)
        : PlainText.of(result);
  }

  private static String explain(Command command, Throwable thrown) {
    return switch (thrown) {
      case CompletionException _, ExecutionException _, UncheckedIOException _
          when thrown.getCause() != null ->
          explain(command, Objects.requireNonNull(thrown.getCause()));
      case FileSystemException e when e.getReason() == null -> e.getMessage() + ": " + reason(e);
      case StorageException _, IllegalArgumentException _, IllegalStateException _ ->
          message(thrown);
      case RuntimeException _, Error _ -> {
        LOG.error("The command {} has a bug", command.words(), thrown);
        yield "internal error, recorded in logs/cairn.log: " + thrown;
      }
      default -> message(thrown);
    };
  }

  private static String reason(FileSystemException failure) {
    return switch (failure) {
      case NoSuchFileException _ -> "no such file or folder";
      case AccessDeniedException _ -> "permission denied";
      case FileAlreadyExistsException _ -> "it exists already";
      default -> failure.getClass().getSimpleName();
    };
  }

  private static String message(Throwable thrown) {
    return Objects.requireNonNullElse(thrown.getMessage(), thrown.toString());
  }
}
