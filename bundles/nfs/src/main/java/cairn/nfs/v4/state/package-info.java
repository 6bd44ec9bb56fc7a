/**
 * Clients, their sessions, and what they have open and locked (RFC 8881 sections 2.4, 2.10, 8 and
 * 9).
 *
 * <p>{@link cairn.nfs.v4.state.Clients} has one monitor for making and ending clients and sessions.
 * A compound takes only that of its {@link cairn.nfs.v4.state.Session}. The lock service decides on
 * every conflict: each open, and each process's ranges on a file, is an open there. A client's
 * changes to those run one after another for each file, so none sees another half done.
 *
 * <p>A client that is silent for a lease loses everything. Nothing is stored but who may reclaim
 * what after a restart; {@link cairn.nfs.v4.state.Recovery} has the rules.
 */
@NullMarked
package cairn.nfs.v4.state;

import org.jspecify.annotations.NullMarked;
