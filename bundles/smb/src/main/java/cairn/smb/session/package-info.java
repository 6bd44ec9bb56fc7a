/**
 * What a client sets up before it touches a file: a connection's dialect, its sessions, and their
 * trees; and the commands that make and end them.
 *
 * <p>A session belongs to one connection, since there is no multichannel. It is changed only on
 * that connection's event loop. Its keys come from its first login and stay, also after it has
 * ended, so that its last replies can be signed or encrypted.
 */
@NullMarked
package cairn.smb.session;

import org.jspecify.annotations.NullMarked;
