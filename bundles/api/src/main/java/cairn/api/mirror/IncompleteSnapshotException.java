package cairn.api.mirror;

import cairn.api.storage.StorageException;

/** A staged snapshot lacks a block, so its transfer must start again. */
public final class IncompleteSnapshotException extends StorageException {
  private static final long serialVersionUID = 1;

  public IncompleteSnapshotException(long vvbn) {
    super("the snapshot is incomplete: vvbn " + vvbn + " has not arrived");
  }
}
