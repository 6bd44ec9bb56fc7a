/**
 * Which files are LUNs, and who may use them.
 *
 * <p>All of it is on the disks, so disks that move to another head come up serving. What belongs to
 * one LUN is in its volume's settings ({@code LunSettings}), in the same update as the guard that
 * keeps file protocols from changing it. What belongs to the filer is in the node's settings
 * ({@code Configuration}).
 *
 * <p>Those settings are the only authority. The {@link cairn.iscsi.lun.Catalog} derives from them
 * what each initiator sees: after each of its own changes, and every second, because volumes come,
 * go and are restored without a word to this bundle.
 */
@NullMarked
package cairn.iscsi.lun;

import org.jspecify.annotations.NullMarked;
