/**
 * The link between two filers: TLS 1.3, on which each side proves that it has its key.
 *
 * <p>There is no certificate authority. A token carries the digest of the source's key, so the
 * destination knows whom it talks to from the first byte, and a secret that the source accepts
 * once, after which it knows the destination's key. Trust goes one way: the destination may read
 * the source, and not the reverse. Keys and peers are in the node's settings, on the disks.
 */
@NullMarked
package cairn.mirror.peer;

import org.jspecify.annotations.NullMarked;
