/**
 * Who decides which scheduled snapshots go. Policies come and go as services, and only advise: the
 * schedule deletes, and only what it took itself. With no policy that works, nothing is deleted.
 */
@NullMarked
package cairn.snapshot.retention;

import org.jspecify.annotations.NullMarked;
