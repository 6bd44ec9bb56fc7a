/**
 * ONC RPC version 2 (RFC 5531) and the XDR that it is written in (RFC 4506).
 *
 * <p>Every call ends in exactly one reply, or in silence where the protocol wants that. Arguments
 * that cannot be decoded get GARBAGE_ARGS, and a bug gets SYSTEM_ERR; only a message that is no
 * call at all costs the connection. Nothing is allocated on the word of a length field until the
 * bytes are known to be there.
 */
@NullMarked
package cairn.nfs.rpc;

import org.jspecify.annotations.NullMarked;
