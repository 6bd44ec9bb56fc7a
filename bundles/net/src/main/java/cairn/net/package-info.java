/**
 * What the protocol servers share: event loops, listeners, framing, and a bound on memory.
 *
 * <p>A server asks the {@link cairn.net.Network} for a listener, and gets each whole message as an
 * {@link cairn.net.Exchange}, which it answers at once or later, in any order. Everything about one
 * connection happens on one event loop, so nothing here but the shared memory takes a lock.
 *
 * <p>A message is charged for before its body is read, and stays charged until its reply has left
 * for the socket. Each connection has a small allowance of its own, so that short requests are
 * served whatever the others do. Beyond that it borrows from memory that all connections share, up
 * to a limit, and in order of asking. One whose socket is full gets no memory for long replies
 * until it has drained. A connection that must wait is not read from, so TCP slows its client.
 * Waiting cannot deadlock: a waiter holds nothing but messages that are already being served, and
 * at most one short request.
 *
 * <p>The body of a long message is read from the socket straight into the buffer that the server
 * sees. Replies to messages that arrived together leave in one system call.
 *
 * <p>A protocol in which a request spans several messages, as in iSCSI, takes each connection as a
 * {@link cairn.net.Link} instead. It says where the next bytes go, and charges its buffers to the
 * same memory.
 */
@Export
@Version("1.0.0")
@NullMarked
package cairn.net;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
