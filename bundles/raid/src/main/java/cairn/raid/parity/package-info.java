/**
 * The arithmetic of one stripe, with no disk in sight.
 *
 * <p>A stripe's members are numbered: its data blocks first, then row parity, then diagonal parity.
 * A set of members is a bit mask. {@link cairn.raid.parity.Parity} makes any members again from the
 * rest, and {@link cairn.raid.parity.Solver} decides which ones to make again.
 */
@NullMarked
package cairn.raid.parity;

import org.jspecify.annotations.NullMarked;
