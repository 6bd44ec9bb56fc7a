package cairn.fs.aggregate;

import java.util.concurrent.locks.StampedLock;

/** What lasts of a volume from one consistency point to the next: its slot and its lock. */
public final class MountedVolume {
  private final int slot;
  private final long id;
  private final StampedLock lock = new StampedLock();
  private volatile boolean destroyed;

  MountedVolume(int slot, long id) {
    this.slot = slot;
    this.id = id;
  }

  int slot() {
    return slot;
  }

  long id() {
    return id;
  }

  StampedLock lock() {
    return lock;
  }

  boolean isDestroyed() {
    return destroyed;
  }

  void destroy() {
    destroyed = true;
  }
}
