package cairn.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import cairn.api.shell.CommandException;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Converter;
import org.apache.felix.service.command.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Runs Gogo's commands for the filer shell, and offers the filer's to Gogo. */
@Component(immediate = true)
public final class Gogo implements ForeignCommands {
  private static final String SCOPE = "cairn";
  private static final String CONSOLE_VARIABLE = ".cairn.console";

  /**
   * Scopes that must be spelled out. The framework's have short names such as {@code stop} that do
   * great harm, and Gogo still lists ours after their module has stopped.
   */
  private static final Set<String> EXPLICIT_SCOPES =
      Set.of(SCOPE, "felix", "gogo", "osgi", "scr", "cm");

  private final Map<String, ServiceRegistration<?>> offered = new HashMap<>();
  private final BundleContext context;
  private final CommandProcessor processor;
  private final Catalog catalog;

  @Activate
  public Gogo(
      BundleContext context, @Reference CommandProcessor processor, @Reference Catalog catalog) {
    this.context = context;
    this.processor = processor;
    this.catalog = catalog;
    catalog.onChange(this::offerCommands);
    offerCommands();
  }

  @Deactivate
  synchronized void stop() {
    catalog.onChange(() -> {});
    offered.values().forEach(ServiceRegistration::unregister);
    offered.clear();
  }

  @Override
  public boolean knows(String firstWord) {
    try (CommandSession session = open(OutputStream.nullOutputStream())) {
      return session.get(".commands") instanceof Set<?> names
          && names.stream()
              .map(name -> name.toString().split(":", 2))
              .anyMatch(
                  name ->
                      firstWord.equals(String.join(":", name))
                          || (firstWord.equals(name[1]) && !EXPLICIT_SCOPES.contains(name[0])));
    }
  }

  @Override
  public void execute(String line, Console console) throws CommandException {
    try (var out = new ConsoleStream(console);
        CommandSession session = open(out)) {
      session.put(CONSOLE_VARIABLE, console);
      session.currentDir(console.directory());
      Object result = session.execute(line);
      if (result != null) {
        out.write((session.format(result, Converter.INSPECT) + "\n").getBytes(UTF_8));
      }
    } catch (Exception e) {
      throw new CommandException(Objects.requireNonNullElse(e.getMessage(), e.toString()), e);
    }
  }

  private CommandSession open(OutputStream out) {
    var printer = new PrintStream(out, true, UTF_8);
    return processor.createSession(InputStream.nullInputStream(), printer, printer);
  }

  private synchronized void offerCommands() {
    List<String> names = catalog.wordsAfter(List.of());
    for (String gone : offered.keySet().stream().filter(name -> !names.contains(name)).toList()) {
      Objects.requireNonNull(offered.remove(gone)).unregister();
    }
    names.forEach(name -> offered.computeIfAbsent(name, this::offer));
  }

  private ServiceRegistration<?> offer(String name) {
    Map<String, String> properties =
        Map.of(CommandProcessor.COMMAND_SCOPE, SCOPE, CommandProcessor.COMMAND_FUNCTION, name);
    return context.registerService(
        Function.class,
        (session, arguments) -> run(name, session, arguments),
        FrameworkUtil.asDictionary(properties));
  }

  private @Nullable Object run(String name, CommandSession session, List<Object> arguments)
      throws CommandException {
    List<String> words = new ArrayList<>(List.of(name));
    arguments.forEach(argument -> words.add(String.valueOf(argument)));
    Console outer = session.get(CONSOLE_VARIABLE) instanceof Console console ? console : null;
    new Runner(catalog).run(words, new Stage(session.currentDir(), outer));
    return null;
  }

  /** A stage of a pipeline. Gogo leads each thread's {@code System.out} to the next stage. */
  private record Stage(Path directory, @Nullable Console outer) implements Console {
    @Override
    public void print(String text) {
      System.out.print(text);
      System.out.flush();
    }

    @Override
    public void progress(String line) {
      System.err.println(line);
    }

    @Override
    public boolean isInteractive() {
      return false;
    }

    @Override
    public boolean confirm(String question) {
      return false;
    }

    @Override
    public boolean pause(Duration time) {
      return outer == null ? new Cancellation().pause(time) : outer.pause(time);
    }
  }

  /** Passes bytes on a line at a time, so that no character is cut in two. */
  private static final class ConsoleStream extends OutputStream {
    private static final int MAX_LINE_BYTES = 1 << 20;

    private final ByteArrayOutputStream line = new ByteArrayOutputStream();
    private final Console console;

    ConsoleStream(Console console) {
      this.console = console;
    }

    @Override
    public synchronized void write(int b) {
      line.write(b);
      if (b == '\n' || line.size() == MAX_LINE_BYTES) {
        close();
      }
    }

    @Override
    public synchronized void close() {
      console.print(line.toString(UTF_8));
      line.reset();
    }
  }
}
