/**
 * From a connection's bytes to a command's handler, and back.
 *
 * <pre>
 * Inbound      frames, each charged to the connection's memory before it is read
 * Channel      decrypts a frame, cuts it into requests, and spends their credits
 * Compound     reserves memory for the replies, and runs the requests one after another
 * Dispatcher   checks a request's signature, session, tree and sizes, and calls its handler
 * Outbound     chains the replies, signs or encrypts them, and sends
 * </pre>
 *
 * <p>Frames are served at the same time, and answered in any order. What cannot be answered, such
 * as a frame that is not SMB, is not genuine or has no credit, ends its connection alone.
 *
 * <p>A frame stays charged until its last reply has left. While a connection waits for memory it is
 * not read from. Only a short frame may wait for its replies' memory, so waiters cannot hold all
 * that there is. Everything here runs on the connection's event loop.
 */
@NullMarked
package cairn.smb.transport;

import org.jspecify.annotations.NullMarked;
