package cairn.api.shell;

/** A command's refusal. The message is one line that names the cause and, if it can, the cure. */
public final class CommandException extends Exception {
  private static final long serialVersionUID = 1;

  public CommandException(String message) {
    super(message);
  }

  public CommandException(String message, Throwable cause) {
    super(message, cause);
  }
}
