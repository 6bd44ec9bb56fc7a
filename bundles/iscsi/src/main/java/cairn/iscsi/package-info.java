/**
 * LUNs over iSCSI.
 *
 * <pre>
 * command     lun, igroup and iscsi
 * transport   iSCSI: login, PDUs, data transfer, task management
 * scsi        the block target, which knows neither iSCSI nor files
 * lun         files as media; maps, igroups and secrets, kept on the disks
 * </pre>
 *
 * <p>A WRITE goes from {@code Wire} through {@code Session} and {@code TaskSet} to {@code
 * Transfers}, and from there through {@code FileMedium} to the file system.
 */
@NullMarked
package cairn.iscsi;

import org.jspecify.annotations.NullMarked;
