package cairn.testkit.model;

import cairn.api.fs.Handle;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A volume's snapshot.
 *
 * @param id {@link #UNKNOWN_ID} if its creation was never answered
 * @param files under their live handles; never changed
 */
record Frozen(long id, @Nullable Instant lockedUntil, Set<String> holds, Model files) {
  static final long UNKNOWN_ID = -1;

  /** A lock that lasts until the filer is emptied. Any other has expired. */
  static final Instant LOCKED_UNTIL = Instant.parse("2030-03-01T00:00:00Z");

  boolean isLocked() {
    return LOCKED_UNTIL.equals(lockedUntil);
  }

  /** The handle under which this snapshot shows a file. */
  Handle handle(Handle live) {
    return new Handle(live.volumeId(), id, live.inode(), live.generation());
  }
}
