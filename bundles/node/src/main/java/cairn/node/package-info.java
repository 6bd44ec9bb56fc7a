/**
 * The machine under every other bundle: its home, threads, settings, events and readiness.
 *
 * <p>The launcher locks the home and passes what the administrator typed as framework properties
 * ({@link cairn.node.LocalNode}). A boot then ends in exactly one of two ways, and {@link
 * cairn.node.Boot} decides which came first: every shipped module answers and the filer prints
 * {@code cairn ready}, or some bundle refuses and the launcher prints its line and exits.
 *
 * <p>Nothing here is needed to recover data. Options and events belong to this machine, and stay
 * behind when its disks move.
 */
@NullMarked
package cairn.node;

import org.jspecify.annotations.NullMarked;
