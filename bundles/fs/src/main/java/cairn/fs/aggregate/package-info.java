/**
 * A mounted aggregate: it runs requests, admits their changes, and ties the parts together.
 *
 * <p>A request takes its volume's lock, shared or alone, and runs on the caller's thread against
 * what is in memory. It does not wait while it has the lock. If it needs a block, or room, it lets
 * go, and runs again from the start on a worker when that is there. A change then passes {@link
 * cairn.fs.aggregate.Admission}, which reserves memory, log and disk space and applies it.
 *
 * <p>An operating error is answered. An error after which memory and disks might disagree fails the
 * aggregate: nothing more is written or acknowledged, and the next mount recovers from the last
 * consistency point and the log.
 */
@NullMarked
package cairn.fs.aggregate;

import org.jspecify.annotations.NullMarked;
