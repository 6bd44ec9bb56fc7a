/**
 * Both ends of {@code cairn cmd}. The socket is {@code run/shell/socket} in the home, in a folder
 * that only the home's owner can enter, and that is all the authentication there is.
 *
 * <p>The client is a main class that uses nothing outside the JDK and this package, so that it
 * starts quickly. {@link cairn.shell.socket.Frame} has the protocol.
 */
@NullMarked
package cairn.shell.socket;

import org.jspecify.annotations.NullMarked;
