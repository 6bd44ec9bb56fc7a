package cairn.api.nvlog;

import java.io.IOException;

/** Records that were acknowledged may be gone. */
public class LogLostException extends IOException {
  private static final long serialVersionUID = 1;

  public LogLostException(String message) {
    super(message);
  }
}
