package cairn.mirror.stream;

import java.io.IOException;

/** What arrived is damaged, out of place or makes no sense. */
public final class BadStreamException extends IOException {
  private static final long serialVersionUID = 1;

  public BadStreamException(String message) {
    super(message);
  }

  public BadStreamException(String message, Throwable cause) {
    super(message, cause);
  }
}
