/** Byte-range locks on the wire. The lock service keeps them, for all protocols. */
@NullMarked
package cairn.smb.lock;

import org.jspecify.annotations.NullMarked;
