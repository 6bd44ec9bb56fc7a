package cairn.lock;

import cairn.api.lock.Caching;
import cairn.api.lock.LeaseBreak;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.LeaseState;
import cairn.api.lock.LockException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one cache of one client may keep of a file; an oplock if it has no key. Its volume's monitor
 * guards it.
 *
 * <p>One break at a time is announced. Whatever is demanded meanwhile is added to {@link #allowed},
 * and asked for after the acknowledgement.
 */
final class Lease {
  /** As long as Windows gives a client to answer a break. */
  static final Duration BREAK_TIMEOUT = Duration.ofSeconds(35);

  final FileLocks file;
  final LeaseRequest.@Nullable Key key;
  final List<Open> opens = new ArrayList<>(1);
  Caching held = Caching.NONE;
  int epoch;

  /** Where the break that awaits an acknowledgement leads; null if there is none. */
  @Nullable Caching announced;

  /** The most that it may keep, while it is breaking. */
  Caching allowed = Caching.NONE;

  private long announcements;

  Lease(FileLocks file, LeaseRequest.@Nullable Key key, int epoch) {
    this.file = file;
    this.key = key;
    this.epoch = epoch;
  }

  boolean isOplock() {
    return key == null;
  }

  boolean isBreaking() {
    return announced != null;
  }

  LeaseState state() {
    return new LeaseState(held, epoch, isBreaking());
  }

  void grant(Caching caching) {
    held = caching;
    epoch++;
  }

  /** Has the client give up some bits. An oplock keeps at most reads once it loses anything. */
  void demand(int lostBits) {
    if (!held.has(lostBits)) {
      return;
    }
    Caching left = held.without(isOplock() ? lostBits | ~Caching.READ_BIT : lostBits);
    if (isBreaking()) {
      allowed = Caching.of(allowed.bits() & left.bits());
    } else {
      allowed = left;
      epoch++;
      announce(left);
    }
  }

  void acknowledge(Caching kept) {
    if (announced == null) {
      throw new LockException(LockException.Reason.NOT_BREAKING);
    }
    if (!announced.includes(kept)) {
      throw new LockException(LockException.Reason.KEEPS_TOO_MUCH);
    }
    held = kept;
    announced = null;
    if (!allowed.includes(kept)) {
      // Clients expect the rest of a break in steps, with reads going last.
      int reads = kept == Caching.READ ? 0 : Caching.READ_BIT;
      announce(Caching.of(kept.bits() & (allowed.bits() | reads)));
    }
  }

  /** Ends the lease if the break that is announced now stays unanswered. */
  void startTimeout() {
    long mine = ++announcements;
    file.volume.later(
        BREAK_TIMEOUT,
        () -> {
          if (isBreaking() && announcements == mine && !opens.isEmpty()) {
            held = Caching.NONE;
            announced = null;
            file.wake();
          }
        });
  }

  private void announce(Caching to) {
    var notice = new LeaseBreak(opens.stream().map(open -> open.id).toList(), key, held, to, epoch);
    if (notice.needsAcknowledgement()) {
      announced = to;
      startTimeout();
    } else {
      held = to;
    }
    file.volume.tell(listener -> listener.leaseBroken(notice));
  }
}
