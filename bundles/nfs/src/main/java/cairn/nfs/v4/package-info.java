/**
 * NFS versions 4.1 (RFC 8881) and 4.2 (RFC 7862), without delegations, layouts or a back channel.
 *
 * <p>A COMPOUND is decoded whole, into one small object from {@code op} for each operation. These
 * run in turn on the event loop, and write straight into the reply. They share {@code wire} for
 * statuses and small types, {@code namespace} for what a handle means, {@code attribute} for
 * attributes, and {@code state} for clients, sessions, opens and locks.
 */
@NullMarked
package cairn.nfs.v4;

import org.jspecify.annotations.NullMarked;
