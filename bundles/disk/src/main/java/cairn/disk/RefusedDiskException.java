package cairn.disk;

import java.io.IOException;

/** A disk is sound, but not this filer's to use: another has it, or a later release wrote it. */
public final class RefusedDiskException extends IOException {
  private static final long serialVersionUID = 1;

  RefusedDiskException(String message) {
    super(message);
  }
}
