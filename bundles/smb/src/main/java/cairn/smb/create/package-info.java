/**
 * CREATE: MS-SMB2 3.3.5.9 and MS-FSA 2.1.5.1.
 *
 * <p>The order matters. The path is walked; the file is found or made; its permissions give the
 * open's access; the lock service admits the open, which may wait for another client's lease; and
 * only then is a file emptied. So a refused CREATE destroys nothing.
 */
@NullMarked
package cairn.smb.create;

import org.jspecify.annotations.NullMarked;
