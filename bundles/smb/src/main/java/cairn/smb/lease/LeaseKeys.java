package cairn.smb.lease;

import cairn.api.fs.Handle;
import cairn.api.lock.LeaseRequest;
import cairn.smb.call.SmbRequest;
import cairn.smb.call.SmbTree;
import cairn.smb.open.Open;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The lease keys in use. Each is for one file, and keeps the version it began with. Any thread may
 * call it.
 */
final class LeaseKeys {
  private record Use(Handle file, LeaseContext first, Set<Open> opens) {
    /** A machine with several users shares its leases among them, on one connection. */
    boolean isOpenTo(SmbRequest request) {
      int uid = request.session().credentials().uid();
      return opens.stream()
          .anyMatch(
              open ->
                  open.caller().credentials().uid() == uid
                      || (open.tree() instanceof SmbTree tree
                          && tree.session().connection().equals(request.connection())));
    }
  }

  private final Map<LeaseRequest.Key, Use> uses = new HashMap<>();

  /**
   * Refuses a key that is in use for another file, or by a stranger. Null stands for a file yet to
   * be made.
   */
  synchronized void requireFor(SmbRequest request, LeaseRequest.Key key, @Nullable Handle file) {
    Use use = uses.get(key);
    SmbException.require(
        use == null || (use.file.equals(file) && use.isOpenTo(request)),
        NtStatus.INVALID_PARAMETER);
  }

  /** Enters an open until it closes, and returns the request that began its lease. */
  LeaseContext add(SmbRequest request, LeaseContext asked, Open open) {
    Use use;
    synchronized (this) {
      requireFor(request, asked.key(), open.file());
      use = uses.computeIfAbsent(asked.key(), _ -> new Use(open.file(), asked, new HashSet<>()));
      use.opens.add(open);
    }
    open.onClose(() -> remove(use, open));
    return use.first;
  }

  synchronized Optional<Open> anyOpen(SmbRequest request, LeaseRequest.Key key) {
    return Optional.ofNullable(uses.get(key))
        .filter(use -> use.isOpenTo(request))
        .map(use -> use.opens.iterator().next());
  }

  private synchronized void remove(Use use, Open open) {
    use.opens.remove(open);
    if (use.opens.isEmpty()) {
      uses.remove(use.first.key());
    }
  }
}
