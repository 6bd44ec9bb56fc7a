package cairn.api.disk;

import java.io.IOException;

/** A disk has stopped answering. A write that timed out may still reach it later. */
public final class DiskTimeoutException extends IOException {
  private static final long serialVersionUID = 1;

  public DiskTimeoutException(String message) {
    super(message);
  }
}
