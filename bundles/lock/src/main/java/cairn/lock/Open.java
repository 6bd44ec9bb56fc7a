package cairn.lock;

import cairn.api.fs.Handle;
import cairn.api.lock.LeaseState;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenRequest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One open. Its volume's monitor guards it. */
final class Open {
  final OpenId id;
  final FileLocks file;
  OpenRequest request;

  /** Null if it asked for none. */
  @Nullable Lease lease;

  /** The directories above it, if its client may cache its handle. */
  List<Handle> path = List.of();

  Open(long owner, OpenRequest request, FileLocks file) {
    id = new OpenId(request.file(), owner);
    this.request = request;
    this.file = file;
  }

  String client() {
    return request.holder().client();
  }

  boolean isPosix() {
    return request.options().contains(OpenRequest.Option.POSIX);
  }

  LeaseState leaseState() {
    return lease == null ? LeaseState.NONE : lease.state();
  }
}
