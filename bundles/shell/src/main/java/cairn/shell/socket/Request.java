package cairn.shell.socket;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * What the arguments of {@code cairn cmd} ask for.
 *
 * @param file the name of the file that the lines came from, or empty
 */
record Request(Path home, String file, List<String> lines) {
  private static final String USAGE = "; usage: cmd [--home DIR] 'COMMAND' | -f FILE";

  /** Arguments after the command were split by the host's shell, and each stays one word. */
  static Request parse(String[] arguments) throws IOException {
    String home = "cairn-home";
    String file = "";
    List<String> words = new ArrayList<>();
    for (int index = 0; index < arguments.length; index++) {
      String argument = arguments[index];
      if (argument.equals("--home")) {
        home = valueOf(arguments, index++);
      } else if (argument.startsWith("--home=")) {
        home = argument.substring("--home=".length());
      } else if (!words.isEmpty()) {
        words.add("\"" + argument.replace("\\", "\\\\").replace("\"", "\\\"") + "\"");
      } else if (argument.equals("-f") && file.isEmpty()) {
        file = valueOf(arguments, index++);
      } else if (argument.equals("--help") || argument.equals("-h")) {
        words.add("help");
      } else if (argument.startsWith("-")) {
        throw new IOException("unknown flag '" + argument + "'" + USAGE);
      } else {
        words.add(argument);
      }
    }
    if (words.isEmpty() == file.isEmpty()) {
      throw new IOException("give either a command or -f FILE" + USAGE);
    }
    if (!file.isEmpty()) {
      return new Request(Path.of(home), file, read(file));
    }
    String command = String.join(" ", words);
    return new Request(
        Path.of(home), "", words.size() == 1 ? command.lines().toList() : List.of(command));
  }

  private static String valueOf(String[] arguments, int index) throws IOException {
    if (index + 1 == arguments.length || arguments[index + 1].isEmpty()) {
      throw new IOException(arguments[index] + " needs a value" + USAGE);
    }
    return arguments[index + 1];
  }

  private static List<String> read(String file) throws IOException {
    try (InputStream in = file.equals("-") ? System.in : new FileInputStream(file)) {
      return Script.read(in, file);
    }
  }
}
