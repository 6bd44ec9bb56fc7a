package cairn.shell;

import java.nio.file.Path;
import java.time.Duration;

/** The administrator's end of one command. */
public interface Console {
  /** Whether an answer agrees. */
  static boolean isYes(String answer) {
    return answer.strip().equalsIgnoreCase("y") || answer.strip().equalsIgnoreCase("yes");
  }

  /** Shows part of a result. The text brings its own line ends. */
  void print(String text);

  /** Shows a line that is no part of the result. */
  void progress(String line);

  /** Whether a person is there to {@link #confirm}. */
  boolean isInteractive();

  /** Asks, and returns true only for a yes. */
  boolean confirm(String question);

  /** Asks for a line that is not echoed; empty if that cannot be done. */
  default String askSecret(String question) {
    return "";
  }

  /** Where relative host paths start. */
  Path directory();

  /** Waits, and returns false at once if the administrator cancels or goes away. */
  boolean pause(Duration time);
}
