/**
 * The source of a mirror. It does nothing unasked, and holds only what the destination names: the
 * base, the snapshot in flight, and what a clone, a lock or a further mirror needs over there. A
 * destination that stays away therefore costs two snapshots, however long it stays.
 */
@NullMarked
package cairn.mirror.source;

import org.jspecify.annotations.NullMarked;
