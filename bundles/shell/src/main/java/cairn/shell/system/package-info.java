/** The commands about the filer as a whole. */
@NullMarked
package cairn.shell.system;

import org.jspecify.annotations.NullMarked;
