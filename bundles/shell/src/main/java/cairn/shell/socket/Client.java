package cairn.shell.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import cairn.shell.socket.Frame.Kind;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.channels.FileChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** {@code cairn cmd}: sends lines to a running filer, and stops at the first that fails. */
public final class Client {
  /** More than the filer accepts, so that it is the one to state the limit. */
  private static final int MAX_SENT_CHARACTERS = Frame.MAX_TEXT_BYTES / 4;

  private final BufferedReader answers =
      new BufferedReader(new InputStreamReader(System.in, UTF_8));
  private final Request request;
  private final SocketChannel channel;

  private Client(Request request, SocketChannel channel) {
    this.request = request;
    this.channel = channel;
  }

  public static void main(String[] arguments) {
    String failure;
    try {
      Request request = Request.parse(arguments);
      try (SocketChannel channel = connect(request.home())) {
        failure = new Client(request, channel).run();
      }
    } catch (IOException e) {
      failure = "cairn: " + e.getMessage();
    }
    if (!failure.isEmpty()) {
      System.err.println(failure);
      System.exit(1);
    }
  }

  private static SocketChannel connect(Path home) throws IOException {
    try (var path = new SocketPath(home)) {
      return SocketChannel.open(path.address());
    } catch (IOException e) {
      Path folder = SocketPath.folderIn(home);
      if (!Files.notExists(folder) && !Files.isExecutable(folder) && Files.isDirectory(home)) {
        throw new IOException("only the owner of " + home + " may send commands to its filer", e);
      }
      throw new IOException(
          "no filer answers in " + home + "; start one with run, or name its home with --home", e);
    }
  }

  /** Returns the line that says what failed, or an empty one. */
  private String run() throws IOException {
    send(Kind.DIRECTORY, Path.of("").toAbsolutePath().toString());
    if (Boolean.getBoolean("cairn.terminal") && request.file().isEmpty()) {
      send(Kind.INTERACTIVE, "");
    }
    for (int index = 0; index < request.lines().size(); index++) {
      String line = request.lines().get(index);
      if (line.isBlank()) {
        continue;
      }
      send(Kind.LINE, line.substring(0, Math.min(line.length(), MAX_SENT_CHARACTERS)));
      Frame outcome = relay();
      if (outcome.kind() == Kind.FAILED) {
        String place = request.file().isEmpty() ? "" : request.file() + ":" + (index + 1) + ": ";
        return place + outcome.text();
      }
      if (outcome.kind() == Kind.HALTING) {
        awaitExit();
      }
    }
    return "";
  }

  /** Shows what a command sends, and returns its last frame. */
  private Frame relay() throws IOException {
    while (true) {
      Frame frame;
      try {
        frame = Frame.read(channel);
      } catch (IOException e) {
        return new Frame(Kind.FAILED, "cairn: the filer stopped before it answered");
      }
      switch (frame.kind()) {
        case OUTPUT -> {
          System.out.print(frame.text());
          if (System.out.checkError()) {
            throw new IOException("cannot write the result");
          }
        }
        case PROGRESS -> System.err.println(frame.text());
        case QUESTION -> {
          System.err.print(frame.text());
          send(Kind.ANSWER, Objects.requireNonNullElse(answers.readLine(), ""));
        }
        case SECRET_QUESTION -> {
          char[] secret =
              System.console() == null ? null : System.console().readPassword("%s", frame.text());
          send(Kind.ANSWER, secret == null ? "" : new String(secret));
        }
        default -> {
          return frame;
        }
      }
    }
  }

  /** If the filer has hung up, the next read finds its reason, or the lack of one. */
  private void send(Kind kind, String text) throws IOException {
    try {
      new Frame(kind, text).write(channel);
    } catch (IOException e) {
      channel.shutdownOutput();
    }
  }

  /** The filer holds the home's lock to the last, so a check or a boot can follow at once. */
  private void awaitExit() throws IOException {
    try (FileChannel lock = FileChannel.open(request.home().resolve("lock"))) {
      lock.lock(0, Long.MAX_VALUE, true).release();
    }
  }
}
