package cairn.shell.socket;

import cairn.shell.Cancellation;
import cairn.shell.Console;
import cairn.shell.Interpreter;
import cairn.shell.socket.Frame.Kind;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The filer's end of one {@code cairn cmd}. One thread runs its commands; a second keeps reading,
 * so as to notice a client that goes away in the middle of one.
 */
final class Connection implements Console {
  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);
  private static final Frame END = new Frame(Kind.FAILED, "");
  private static final int MAX_CHUNK_CHARACTERS = Frame.MAX_TEXT_BYTES / 4;

  /** A client sends at most three frames before it waits for a reply. */
  private final BlockingQueue<Frame> received = new ArrayBlockingQueue<>(8);

  private final Cancellation cancellation = new Cancellation();
  private final SocketChannel channel;
  private final Interpreter interpreter;
  private final BooleanSupplier halting;
  private Path directory = Path.of("").toAbsolutePath();
  private boolean interactive;

  Connection(SocketChannel channel, Interpreter interpreter, BooleanSupplier halting) {
    this.channel = channel;
    this.interpreter = interpreter;
    this.halting = halting;
  }

  void serve() {
    Thread.ofPlatform().daemon().name("cairn-command-reader").start(this::receive);
    try (channel) {
      for (Frame frame = next(); !frame.equals(END); frame = next()) {
        switch (frame.kind()) {
          case DIRECTORY -> directory = Path.of(frame.text());
          case INTERACTIVE -> interactive = true;
          case LINE -> execute(frame.text());
          default -> throw new IOException("unexpected " + frame.kind());
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      LOG.debug("A command connection ended: {}", e.toString());
    }
  }

  /** Cancels the command that is running and starts no other. Any thread may call this. */
  void finish() {
    cancellation.cancel();
    received.offer(END);
  }

  private void execute(String line) {
    boolean wasHalting = halting.getAsBoolean();
    Optional<String> failure = interpreter.execute(line, this);
    if (failure.isPresent()) {
      send(Kind.FAILED, failure.get());
    } else {
      send(!wasHalting && halting.getAsBoolean() ? Kind.HALTING : Kind.SUCCEEDED, "");
    }
  }

  private void receive() {
    try {
      boolean hasRoom = true;
      while (hasRoom) {
        hasRoom = received.offer(Frame.read(channel));
      }
    } catch (IOException e) {
      LOG.debug("A command client went away: {}", e.toString());
    }
    finish();
  }

  private Frame next() {
    try {
      return cancellation.pause(Duration.ZERO) ? received.take() : END;
    } catch (InterruptedException e) {
      return END;
    }
  }

  private synchronized void send(Kind kind, String text) {
    try {
      new Frame(kind, text).write(channel);
    } catch (IOException e) {
      finish();
    }
  }

  @Override
  public void print(String text) {
    for (int start = 0; start < text.length(); ) {
      int end = Math.min(text.length(), start + MAX_CHUNK_CHARACTERS);
      if (end < text.length() && Character.isLowSurrogate(text.charAt(end))) {
        end++;
      }
      send(Kind.OUTPUT, text.substring(start, end));
      start = end;
    }
  }

  @Override
  public void progress(String line) {
    send(Kind.PROGRESS, line);
  }

  @Override
  public boolean isInteractive() {
    return interactive;
  }

  @Override
  public boolean confirm(String question) {
    send(Kind.QUESTION, question);
    Frame answer = next();
    return answer.kind() == Kind.ANSWER && Console.isYes(answer.text());
  }

  @Override
  public String askSecret(String question) {
    send(Kind.SECRET_QUESTION, question);
    Frame answer = next();
    return answer.kind() == Kind.ANSWER ? answer.text() : "";
  }

  @Override
  public Path directory() {
    return directory;
  }

  @Override
  public boolean pause(Duration time) {
    return cancellation.pause(time);
  }
}
