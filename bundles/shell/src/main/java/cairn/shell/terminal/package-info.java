/** The filer prompt on the launcher's terminal, with JLine's editing, history and completion. */
@NullMarked
package cairn.shell.terminal;

import org.jspecify.annotations.NullMarked;
