/**
 * Oplocks, leases and durable opens on the wire. The lock service decides who may cache what; this
 * package reads the contexts of CREATE, carries breaks to clients, and brings their answers back.
 *
 * <p>{@link cairn.smb.lease.Breaks} holds a break back until the replies to the opens concerned are
 * on their way, so that no client hears of the end of a lease before its grant. A durable open
 * whose client is gone can answer no break, so a break closes it.
 */
@NullMarked
package cairn.smb.lease;

import org.jspecify.annotations.NullMarked;
