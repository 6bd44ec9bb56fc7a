/**
 * Where a command meets the dispatcher.
 *
 * <p>A {@link cairn.smb.call.Handler} is registered in the {@link cairn.smb.call.HandlerTable}. By
 * the time it is called, the request's signature, credits, session, tree, StructureSize and
 * transfer sizes have been checked. It writes the body of its reply and completes its future; the
 * dispatcher adds the header, chains, signs or encrypts, and sends.
 *
 * <p>Everything about one connection, with its sessions and trees, happens on one event loop, which
 * must never block. Only methods that say so may be called from elsewhere.
 */
@NullMarked
package cairn.smb.call;

import org.jspecify.annotations.NullMarked;
