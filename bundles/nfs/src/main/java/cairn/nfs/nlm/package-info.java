/**
 * Locking for NFS version 3: the lock manager protocol, version 4 (RFC 1813 appendix II), and the
 * status monitor, both as X/Open's XNFS defines them.
 *
 * <p>The lock service keeps the ranges, so they conflict with those of SMB. Each process that locks
 * a file has an open there, from its first range to its last; {@link cairn.nfs.nlm.Owners} has
 * them. A request that must wait is answered with BLOCKED, and {@link cairn.nfs.nlm.RangeLocks}
 * calls its client back when its turn has come.
 *
 * <p>Locks are not stored, but the addresses of the clients that may hold any are, before the first
 * is granted. After a restart {@link cairn.nfs.nlm.StatusMonitor} tells those clients, and for a
 * grace period only they may lock, to get back what they had. A client that restarts tells the
 * filer in the same way, and loses its locks.
 */
@NullMarked
package cairn.nfs.nlm;

import org.jspecify.annotations.NullMarked;
