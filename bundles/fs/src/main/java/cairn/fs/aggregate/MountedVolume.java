package cairn.fs.aggregate;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.StampedLock;
import org.jspecify.annotations.Nullable;

/** What lasts of a volume from one consistency point to the next: its slot and its lock. */
public final class MountedVolume {
  private final int slot;
  private final long id;
  private final StampedLock lock = new StampedLock();
  private final AtomicReference<@Nullable CompletableFuture<Void>> pause = new AtomicReference<>();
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

  /** What changes have to wait for, if anything. */
  @Nullable CompletableFuture<Void> pause() {
    return pause.get();
  }

  /**
   * Holds changes back until a future completes.
   *
   * @return null if it does, otherwise the pause that is there already
   */
  @Nullable CompletableFuture<Void> tryPause(CompletableFuture<Void> until) {
    return pause.compareAndExchange(null, until);
  }

  /** Ends a pause that {@link #tryPause} has begun. */
  void resume(CompletableFuture<Void> until) {
    pause.compareAndSet(until, null);
    until.complete(null);
  }
}
