package cairn.lock;

import cairn.api.fs.AccessMask;
import cairn.api.lock.Caching;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.LockException;
import cairn.api.lock.OpenRequest;
import cairn.api.lock.Opened;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Decides on one request to open a file, and on its lease: MS-FSA 2.1.5.1.2 and 2.1.5.18. */
final class Admission implements Waiter.Attempt<Opened> {
  /** An open with no more access than this breaks no oplock. */
  private static final int ATTRIBUTES =
      AccessMask.READ_ATTRIBUTES | AccessMask.WRITE_ATTRIBUTES | AccessMask.SYNCHRONIZE;

  private final FileLocks file;
  private final OpenRequest request;
  private final long owner;
  private final boolean overwrites;

  Admission(FileLocks file, OpenRequest request, long owner) {
    this.file = file;
    this.request = request;
    this.owner = owner;
    overwrites = request.options().contains(OpenRequest.Option.OVERWRITE);
  }

  @Override
  public @Nullable CompletableFuture<Opened> run(boolean first) {
    if (file.volume.isDestroyed()) {
      throw new LockException(LockException.Reason.CLOSED);
    }
    if (file.deletion != null && file.deletion.started) {
      // Its last open is closed, so the caller should find the name free rather than be refused.
      return null;
    }
    if (file.isDeletePending()) {
      throw new LockException(LockException.Reason.DELETE_PENDING);
    }
    int needs = ShareModes.needs(request.access()) | (overwrites ? OpenRequest.SHARE_WRITE : 0);
    boolean clash = ShareModes.clash(file, needs, ShareModes.denies(request), null);
    Lease own = file.lease(request.lease().key());
    if (clash ? file.demandHandles(own) : breakLeases(own, first)) {
      return null;
    }
    if (clash) {
      throw new LockException(LockException.Reason.SHARING_VIOLATION);
    }
    Caching possible = possible(own);
    Open open = file.add(owner, request);
    grant(open, own, possible);
    return CompletableFuture.completedFuture(new Opened(open.id, open.leaseState()));
  }

  /** Changes what an open may do and shares. Returns false if that has to wait for a lease. */
  static boolean amend(Open open, int access, int sharing) {
    OpenRequest old = open.request;
    var wanted =
        new OpenRequest(
            old.file(), old.streamOf(), old.holder(), access, sharing, old.options(), old.lease());
    boolean clash =
        ShareModes.clash(open.file, ShareModes.needs(access), ShareModes.denies(wanted), open);
    var admission = new Admission(open.file, wanted, open.id.owner());
    if (clash ? open.file.demandHandles(open.lease) : admission.breakLeases(open.lease, true)) {
      return false;
    }
    if (clash) {
      throw new LockException(LockException.Reason.SHARING_VIOLATION);
    }
    open.request = wanted;
    open.file.volume.afterwards(() -> open.file.volume.change(open.file::wake));
    return true;
  }

  /** Returns whether to wait. An open that has waited sees a break through all its steps. */
  private boolean breakLeases(@Nullable Lease own, boolean first) {
    boolean deletes = request.options().contains(OpenRequest.Option.DELETE_ON_CLOSE);
    int awaited = Caching.WRITE_BIT | (deletes ? Caching.HANDLE_BIT : 0);
    boolean wait = false;
    for (Lease lease : file.leases) {
      if (!lease.equals(own) && (overwrites || disturbs(request, lease.isOplock()))) {
        lease.demand(overwrites ? Caching.ALL.bits() : awaited);
        wait |= lease.held.has(awaited) || (!first && lease.isBreaking());
      }
    }
    return wait;
  }

  private static boolean disturbs(OpenRequest open, boolean oplock) {
    return (open.access() & ~(oplock ? ATTRIBUTES : ATTRIBUTES | AccessMask.READ_ACL)) != 0;
  }

  /** As much of what is wanted as the other opens allow. */
  private Caching possible(@Nullable Lease own) {
    Caching possible = request.lease().wanted();
    if (possible == Caching.NONE || !file.ranges.isEmpty()) {
      return Caching.NONE;
    }
    boolean oplock = request.lease().key() == null;
    for (Open other : file.opens.values()) {
      if (own != null && own.equals(other.lease)) {
        continue;
      }
      Caching theirs = other.leaseState().held();
      if (theirs.has(Caching.WRITE_BIT) || (oplock && theirs.has(Caching.HANDLE_BIT))) {
        return Caching.NONE;
      }
      if (theirs != Caching.NONE || disturbs(other.request, oplock)) {
        possible = possible.without(Caching.WRITE_BIT);
      }
      if (theirs != Caching.NONE && other.request.lease().key() == null) {
        possible = possible.without(Caching.HANDLE_BIT);
      }
    }
    return oplock && possible == Caching.READ_HANDLE ? Caching.READ : possible;
  }

  /** A lease that exists grows only to exactly what is asked, and never shrinks by an open. */
  private void grant(Open open, @Nullable Lease own, Caching possible) {
    LeaseRequest asked = request.lease();
    if (own != null) {
      file.join(open, own);
      if (possible == asked.wanted()
          && possible != own.held
          && possible.includes(own.held)
          && !own.isBreaking()) {
        own.grant(possible);
      }
    } else if ((asked.key() != null || possible != Caching.NONE)
        && !request.options().contains(OpenRequest.Option.DIRECTORY)) {
      var lease = new Lease(file, asked.key(), asked.epoch());
      lease.grant(possible);
      file.join(open, lease);
    }
  }
}
