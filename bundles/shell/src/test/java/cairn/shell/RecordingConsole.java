package cairn.shell;

import java.nio.file.Path;
import java.time.Duration;

/** A console that keeps what it is shown, and gives one answer to every question. */
final class RecordingConsole implements Console {
  final StringBuilder shown = new StringBuilder();

  /** Null if nobody is there. */
  Boolean answer;

  @Override
  public void print(String text) {
    shown.append(text);
  }

  @Override
  public void progress(String line) {
    shown.append(line).append('\n');
  }

  @Override
  public boolean isInteractive() {
    return answer != null;
  }

  @Override
  public boolean confirm(String question) {
    shown.append(question);
    return answer;
  }

  @Override
  public Path directory() {
    return Path.of("/home/admin");
  }

  @Override
  public boolean pause(Duration time) {
    return true;
  }
}
