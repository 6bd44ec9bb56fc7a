/**
 * A SCSI block target (SAM-5, SPC-4, SBC-3) that knows neither its transport nor its storage.
 *
 * <p>A transport makes a {@link cairn.iscsi.scsi.Nexus} for each session, and hands it each CDB.
 * The answer is a {@link cairn.iscsi.scsi.ScsiTask}, which has either been refused already or says
 * how much data and memory it needs. The transport finds the memory, fetches the data, and runs the
 * task. {@code Operation} is the table of commands. Each decodes its CDB into a {@code Plan}, whose
 * step works on a {@link cairn.iscsi.scsi.Medium}.
 *
 * <p>There is no write cache: a command that changes the medium is durable before its status. An
 * initiator reconnects after a target's crash without telling its applications, so nothing could
 * tell them that cached writes had gone. FUA and SYNCHRONIZE CACHE are thus always satisfied.
 *
 * <p>Fencing has one rule. A task is checked against reservations, resets and its map when it
 * starts to run, under its {@link cairn.iscsi.scsi.LogicalUnit}'s lock, and is counted there until
 * it ends. Whatever takes access away changes that state first, and answers only when the tasks
 * counted by then have ended. So no write of a fenced initiator lands after the answer.
 */
@NullMarked
package cairn.iscsi.scsi;

import org.jspecify.annotations.NullMarked;
