/**
 * {@code wip}, {@code file layout} and {@code reallocate}.
 *
 * <p>Blocks get their places in a consistency point, so a command that shows or changes places
 * takes one first. What it reports then includes every write that came before it.
 */
@NullMarked
package cairn.wip.command;

import org.jspecify.annotations.NullMarked;
