package cairn.api.disk;

import java.io.IOException;

/** The host file system has no room for a write to a sparse file. The disk itself is sound. */
public final class HostFullException extends IOException {
  private static final long serialVersionUID = 1;

  public HostFullException(String message) {
    super(message);
  }
}
