/** The {@code snapmirror} commands. */
@NullMarked
package cairn.mirror.command;

import org.jspecify.annotations.NullMarked;
