/**
 * Shares: the directories that clients can connect to, by name. Each is stored in the settings of
 * its volume, so it moves and ends with that.
 */
@NullMarked
package cairn.smb.share;

import org.jspecify.annotations.NullMarked;
