package cairn.smb.lock;

/**
 * The last LOCK that succeeded in each of an open's 64 slots, by which a copy of it is known. A
 * request's LockSequence has the slot, from 1, above a number of four bits. Any thread may call it.
 */
final class Sequences {
  private static final int SLOTS = 64;
  private static final int NUMBER_BITS = 4;

  /** 0 for none, which no sequence with a slot is. */
  private final int[] last = new int[SLOTS + 1];

  /** If it is a new request, what its slot knew is forgotten. */
  synchronized boolean isRepeat(int sequence) {
    int slot = slot(sequence);
    if (slot != 0 && last[slot] == sequence) {
      return true;
    }
    last[slot] = 0;
    return false;
  }

  synchronized void succeeded(int sequence) {
    last[slot(sequence)] = sequence;
  }

  /** 0 if it has none. */
  private static int slot(int sequence) {
    int slot = sequence >>> NUMBER_BITS;
    return slot <= SLOTS ? slot : 0;
  }
}
