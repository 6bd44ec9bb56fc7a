/** The {@link cairn.net.Network}, on Netty. */
@NullMarked
package cairn.net.transport;

import org.jspecify.annotations.NullMarked;
