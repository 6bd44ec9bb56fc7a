package cairn.watch;

import cairn.api.fs.Credentials;
import java.util.HashMap;
import java.util.Map;

/** The memory that kept events may take, for one user and for all. Any thread may call it. */
final class Budget {
  private static final long USER_BYTES = 16 << 20;

  private final Map<Integer, Long> takenByUid = new HashMap<>();
  private long leftBytes = 64 << 20;

  synchronized boolean take(Credentials user, long bytes) {
    if (bytes > leftBytes || takenByUid.getOrDefault(user.uid(), 0L) + bytes > USER_BYTES) {
      return false;
    }
    give(user, -bytes);
    return true;
  }

  synchronized void give(Credentials user, long bytes) {
    leftBytes += bytes;
    takenByUid.merge(user.uid(), -bytes, Long::sum);
    takenByUid.remove(user.uid(), 0L);
  }
}
