/** From a line to words, and from words to the typed arguments that a command describes. */
@NullMarked
package cairn.shell.parse;

import org.jspecify.annotations.NullMarked;
