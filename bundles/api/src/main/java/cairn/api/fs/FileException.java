package cairn.api.fs;

/** A refusal. It is an ordinary answer, so it carries no stack trace. */
public final class FileException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final FileError error;

  public FileException(FileError error) {
    this(error, error.name());
  }

  public FileException(FileError error, String message) {
    super(message, null, false, false);
    this.error = error;
  }

  public FileError error() {
    return error;
  }
}
