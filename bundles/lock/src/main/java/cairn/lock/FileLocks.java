package cairn.lock;

import cairn.api.fs.Handle;
import cairn.api.lock.Caching;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.OpenRequest;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that hangs on one file or named stream. Its volume's monitor guards it. */
final class FileLocks {
  final VolumeLocks volume;
  final Handle handle;

  /** The file, if this is one of its streams. */
  final @Nullable FileLocks base;

  final List<FileLocks> streams = new ArrayList<>(0);
  final Map<Long, Open> opens = new LinkedHashMap<>(2);
  final List<Lease> leases = new ArrayList<>(0);
  final List<Waiter<?>> waiters = new ArrayList<>(0);
  final Ranges ranges;

  /** The mark for deletion. It stays until the name is gone, to keep new opens out. */
  @Nullable Deletion deletion;

  /** Whether a request has set out to rename the file since it was first opened. */
  volatile boolean renamed;

  /** The same, for taking a name from it. */
  volatile boolean unlinked;

  private @Nullable CompletableFuture<Void> nextChange;

  FileLocks(VolumeLocks volume, Handle handle, @Nullable FileLocks base) {
    this.volume = volume;
    this.handle = handle;
    this.base = base;
    ranges = new Ranges(volume.limits);
  }

  boolean isDeletePending() {
    return deletion != null || (base != null && base.deletion != null);
  }

  /** This, and its streams. */
  Stream<FileLocks> withStreams() {
    return Stream.concat(Stream.of(this), streams.stream());
  }

  @Nullable Lease lease(LeaseRequest.@Nullable Key key) {
    return key == null
        ? null
        : leases.stream().filter(lease -> key.equals(lease.key)).findAny().orElse(null);
  }

  Open add(long owner, OpenRequest request) {
    volume.limits.take(request.holder().client(), Limits.Item.OPEN, 1);
    var open = new Open(owner, request, this);
    opens.put(owner, open);
    return open;
  }

  void join(Open open, Lease lease) {
    if (lease.opens.isEmpty()) {
      leases.add(lease);
    }
    lease.opens.add(open);
    open.lease = lease;
  }

  void remove(Open open) {
    opens.remove(open.id.owner());
    volume.limits.adjust(open.client(), Limits.Item.OPEN, -1);
    if (!ranges.isEmpty()) {
      ranges.replace(open, List.of());
    }
    Lease lease = open.lease;
    if (lease != null && lease.opens.remove(open) && lease.opens.isEmpty()) {
      leases.remove(lease);
    }
    volume.tell(listener -> listener.closed(open.id));
  }

  /**
   * Has every lease but one give up some bits.
   *
   * @return whether any of them still has one of the awaited bits
   */
  boolean demand(@Nullable Lease spared, int lostBits, int awaitedBits) {
    boolean wait = false;
    for (Lease lease : leases) {
      if (!lease.equals(spared)) {
        lease.demand(lostBits);
        wait |= lease.held.has(awaitedBits);
      }
    }
    return wait;
  }

  /** Asks for the cached handles of the file and its streams, and says whether any is left. */
  boolean demandHandles(@Nullable Lease spared) {
    boolean wait = demand(spared, Caching.HANDLE_BIT, Caching.HANDLE_BIT);
    for (FileLocks stream : streams) {
      wait |= stream.demand(spared, Caching.HANDLE_BIT, Caching.HANDLE_BIT);
    }
    return wait;
  }

  /** Ends what others cache of the bytes, and a shared oplock even of the open that acts. */
  boolean demandAll(@Nullable Open actor) {
    Lease own = actor == null ? null : actor.lease;
    boolean spare = own != null && !(own.isOplock() && own.held == Caching.READ);
    return demand(spare ? own : null, Caching.ALL.bits(), Caching.WRITE_BIT);
  }

  void mark(Deletion mark) {
    if (deletion == null) {
      deletion = mark;
    } else {
      deletion.add(mark);
    }
    volume.tell(listener -> listener.deletePending(handle));
  }

  /** Completes when something is next given up here. */
  CompletableFuture<Void> nextChange() {
    if (nextChange == null) {
      nextChange = new CompletableFuture<>();
    }
    return nextChange;
  }

  /** Something has been given up: whoever waits tries again. */
  void wake() {
    List.copyOf(waiters).forEach(Waiter::retry);
    CompletableFuture<Void> change = nextChange;
    if (change != null) {
      nextChange = null;
      volume.afterwards(() -> change.complete(null));
    }
    dropIfIdle();
    if (base != null) {
      base.wake();
    }
  }

  void dropIfIdle() {
    if (opens.isEmpty() && waiters.isEmpty() && streams.isEmpty() && deletion == null) {
      volume.files.remove(handle, this);
      if (base != null && base.streams.remove(this)) {
        base.dropIfIdle();
      }
    }
  }
}
