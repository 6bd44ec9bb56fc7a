package cairn.disk;

import java.io.IOException;

/** A block device is mounted, or held by a program that is not a filer. */
final class BusyDiskException extends IOException {
  private static final long serialVersionUID = 1;

  BusyDiskException(String message) {
    super(message);
  }
}
