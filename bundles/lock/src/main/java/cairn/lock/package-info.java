/**
 * The opens of every protocol, and all that hangs on them.
 *
 * <p>A {@link cairn.lock.FileLocks} has the opens, ranges, leases and waiting requests of one file
 * or named stream, and exists only while it has any. Those of a volume are in its {@link
 * cairn.lock.VolumeLocks}, whose monitor guards them all. A file request takes that monitor only if
 * somebody has its file open. The order of locks is the file system's, then the monitor, then those
 * of listeners; futures are completed after the monitor is left.
 *
 * <p>Conflicts arise in two places. {@link cairn.lock.Admission} decides on a new open, and on the
 * lease that it gets. {@link cairn.lock.Arbitration} decides on each request that the file system
 * is about to carry out, which is how a protocol without opens meets the opens of the others. Both
 * first ask for the leases that are in the way, since a client that caches a handle may no longer
 * need it, and one that caches writes has data and ranges that the filer has not seen.
 *
 * <p>A request that cannot be decided yet becomes a {@link cairn.lock.Waiter}. Whenever something
 * is given up on a file, its waiters are tried again from the start, the oldest first. A break that
 * is not acknowledged in time ends its lease, so only a wait for a byte range can last.
 *
 * <p>Nothing here is on disk. After a restart clients open their files again, and NFS clients
 * reclaim their ranges.
 */
@NullMarked
package cairn.lock;

import org.jspecify.annotations.NullMarked;
