/**
 * iSCSI (RFC 7143), at error recovery level 0, with one connection in a session.
 *
 * <p>A connection begins as a {@code Login} and goes on as a {@code Session}. Both read PDUs
 * through its {@code Wire}, and everything about it happens on its event loop. SCSI commands go to
 * the session's {@code TaskSet}, where each is a {@code Task} that passes through these states:
 *
 * <pre>
 * waiting for memory or its turn → started → asking for data → running → answered
 * </pre>
 *
 * <p>A task that waits for memory must not stop the connection, because the data that would let an
 * earlier task finish comes behind it. So reading goes on, and its unsolicited data is parked in
 * memory that has a bound of its own. Beyond that bound the answer is TASK SET FULL.
 *
 * <p>An aborted task that is running cannot be stopped, only silenced. Whatever follows an abort
 * waits until it has ended: the answer to task management or logout, and a login that takes over
 * the session. So a write from before never lands on top of one from after.
 */
@NullMarked
package cairn.iscsi.transport;

import org.jspecify.annotations.NullMarked;
