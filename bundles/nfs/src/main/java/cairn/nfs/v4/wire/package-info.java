/** The small types of the protocol, as RFC 5662 and RFC 7863 lay them out. */
@NullMarked
package cairn.nfs.v4.wire;

import org.jspecify.annotations.NullMarked;
