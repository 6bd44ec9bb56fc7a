package cairn.smb.transport;

import java.util.BitSet;

/** The message ids that a client may still use: MS-SMB2 3.3.1.1. */
final class Credits {
  /** The most ids from the oldest unused one to the newest granted. */
  static final int WINDOW = 8192;

  private final BitSet used = new BitSet();
  private long low;
  private long high = 1;

  /** Uses up some ids; false if one of them was not granted, or has been used. */
  boolean spend(long firstId, int count) {
    if (firstId < low || firstId > high - count) {
      return false;
    }
    for (long id = firstId; id < firstId + count; id++) {
      if (used.get(slot(id))) {
        return false;
      }
      used.set(slot(id));
    }
    for (; low < high && used.get(slot(low)); low++) {
      used.clear(slot(low));
    }
    return true;
  }

  /** Grants as many as the window has room for, and says how many. */
  int grant(int wanted) {
    int granted = (int) Math.min(wanted, WINDOW - (high - low));
    high += granted;
    return granted;
  }

  private static int slot(long id) {
    return (int) (id % WINDOW);
  }
}
