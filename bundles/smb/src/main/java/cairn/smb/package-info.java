/**
 * The SMB server, for dialects 2.0.2 to 3.1.1 of MS-SMB2.
 *
 * <p>{@link cairn.smb.FileHandlers} lists what serves each command on a shared directory, and
 * {@code call} has the contract between such a handler and the dispatcher.
 */
@NullMarked
package cairn.smb;

import org.jspecify.annotations.NullMarked;
