/**
 * Open files, and what every command on one needs.
 *
 * <p>An {@code Open} is one FileId. It rests on an open of the lock service, whose owner goes with
 * each request to the file system; that is how share modes, ranges and leases bind. Its access mask
 * is fixed by CREATE, and each command checks that mask and not the file's permissions.
 *
 * <p>Commands are chains of futures. A {@code FileClient} brings every answer back to the
 * connection's event loop, and an open is used only there, but for what its class says.
 */
@NullMarked
package cairn.smb.open;

import org.jspecify.annotations.NullMarked;
