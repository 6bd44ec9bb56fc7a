/**
 * The NFS server: versions 3, 4.1 and 4.2, with MOUNT and the lock manager on the same port, and a
 * portmapper.
 *
 * <p>A call goes from {@code rpc} (framing, header, credentials) to one small class in {@code v3}
 * or {@code v4}, which turns it into a request to the file service and turns the answer into a
 * reply. {@code export} decides, for every call, what its handle means and what its client may do.
 * A call that memory can answer never leaves its event loop.
 *
 * <p>But for opens and locks, which clients reclaim, the server has no state that must survive it.
 * Exports and the key that seals handles are stored with each volume. The file system may come and
 * go: meanwhile connections stay open, and clients are told to try again.
 */
@NullMarked
package cairn.nfs;

import org.jspecify.annotations.NullMarked;
