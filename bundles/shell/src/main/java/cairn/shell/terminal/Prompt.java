package cairn.shell.terminal;

import cairn.api.node.Node;
import cairn.api.node.Ready;
import cairn.shell.Cancellation;
import cairn.shell.Catalog;
import cairn.shell.Console;
import cairn.shell.Interpreter;
import cairn.shell.system.Halt;
import java.io.IOError;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.history.DefaultHistory;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.osgi.framework.BundleException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.condition.Condition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The prompt. It appears once the filer is ready, and only if the launcher has a terminal. */
@Component(service = {})
public final class Prompt implements Console {
  private static final Logger LOG = LoggerFactory.getLogger(Prompt.class);
  private static final Duration HALT_PATIENCE = Duration.ofSeconds(10);
  private static final int HISTORY_LINES = 1000;

  private final Thread thread =
      Thread.ofPlatform().daemon().name("cairn-prompt").unstarted(this::converse);
  private final String prompt;
  private final Interpreter interpreter;
  private final Halt halt;
  private final Terminal terminal;
  private final LineReader commands;

  /** A reader of its own keeps answers out of the history. */
  private final LineReader answers;

  private volatile Cancellation cancellation = new Cancellation();
  private volatile boolean stopping;
  private boolean reading;

  @Activate
  public Prompt(
      @Reference(target = "(" + Condition.CONDITION_ID + "=" + Ready.CONDITION_ID + ")")
          Condition ready,
      @Reference(target = "(" + Condition.CONDITION_ID + "=cairn.terminal)") Condition onTerminal,
      @Reference Node node,
      @Reference Catalog catalog,
      @Reference Interpreter interpreter,
      @Reference Halt halt)
      throws IOException {
    this.prompt = node.name() + "> ";
    this.interpreter = interpreter;
    this.halt = halt;
    terminal = TerminalBuilder.builder().system(true).jna(false).jansi(false).dumb(true).build();
    terminal.handle(Terminal.Signal.INT, _ -> cancellation.cancel());
    terminal.handle(Terminal.Signal.TSTP, _ -> LOG.debug("Ctrl-Z would stall every client"));
    answers = reader().build();
    commands =
        reader()
            .completer(new Completion(catalog))
            .history(new HistoryWithoutSecrets())
            .variable(LineReader.HISTORY_FILE, node.home().resolve("run/shell/history"))
            .variable(LineReader.HISTORY_SIZE, HISTORY_LINES)
            .variable(LineReader.HISTORY_FILE_SIZE, HISTORY_LINES)
            .build();
  }

  private LineReaderBuilder reader() {
    return LineReaderBuilder.builder()
        .terminal(terminal)
        .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
        .option(LineReader.Option.INSERT_TAB, false);
  }

  @Activate
  void start() {
    thread.start();
  }

  /** The thread is interrupted only while it reads a line, never while it runs a command. */
  @Deactivate
  void stop() throws IOException, InterruptedException {
    synchronized (this) {
      stopping = true;
      if (reading) {
        thread.interrupt();
      }
    }
    cancellation.cancel();
    thread.join(HALT_PATIENCE);
    terminal.close();
  }

  private void converse() {
    while (!stopping && !halt.hasBegun()) {
      try {
        read(commands, prompt).ifPresent(this::execute);
      } catch (EndOfFileException e) {
        offerHalt();
      } catch (IOError e) {
        LOG.warn("The terminal has gone; the filer serves on without a prompt", e);
        return;
      }
    }
  }

  /** Pasted text may hold several lines. They stop at the first that fails. */
  private void execute(String text) {
    cancellation = new Cancellation();
    for (String line : text.lines().toList()) {
      Optional<String> failure = interpreter.execute(line, this);
      failure.ifPresent(this::progress);
      if (failure.isPresent() || stopping || !pause(Duration.ZERO)) {
        return;
      }
    }
  }

  /** One stray Ctrl-D must not take the storage away from its clients. A second does. */
  private void offerHalt() {
    boolean wanted;
    try {
      wanted = read(answers, "Halt the filer? [y/N] ").filter(Console::isYes).isPresent();
    } catch (EndOfFileException e) {
      wanted = true;
    }
    try {
      if (wanted) {
        halt.begin();
      }
    } catch (BundleException e) {
      progress("halt: " + e.getMessage());
    }
  }

  /** Empty after Ctrl-C, and when the filer is stopping. */
  private Optional<String> read(LineReader reader, String text) {
    synchronized (this) {
      if (stopping) {
        return Optional.empty();
      }
      reading = true;
    }
    try {
      return Optional.of(reader.readLine(text.replace("%", "%%")));
    } catch (UserInterruptException e) {
      return Optional.empty();
    } finally {
      synchronized (this) {
        reading = false;
        Thread.interrupted();
      }
    }
  }

  @Override
  public void print(String text) {
    terminal.writer().print(text);
    terminal.flush();
  }

  @Override
  public void progress(String line) {
    print(line + "\n");
  }

  @Override
  public boolean isInteractive() {
    return true;
  }

  @Override
  public boolean confirm(String question) {
    try {
      return read(answers, question).filter(Console::isYes).isPresent();
    } catch (EndOfFileException e) {
      return false;
    }
  }

  @Override
  public String askSecret(String question) {
    try {
      return reader().build().readLine(question, '\0');
    } catch (EndOfFileException | UserInterruptException e) {
      return "";
    }
  }

  @Override
  public Path directory() {
    return Path.of("").toAbsolutePath();
  }

  @Override
  public boolean pause(Duration time) {
    return cancellation.pause(time);
  }

  private final class HistoryWithoutSecrets extends DefaultHistory {
    @Override
    public void add(Instant time, String text) {
      if (text.lines().noneMatch(interpreter::mayHoldSecret)) {
        super.add(time, text);
      }
    }
  }
}
