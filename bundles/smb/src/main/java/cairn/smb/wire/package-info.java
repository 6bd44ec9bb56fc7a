/** The words of MS-SMB2 that every command uses. Numbers on the wire are little-endian. */
@NullMarked
package cairn.smb.wire;

import org.jspecify.annotations.NullMarked;
