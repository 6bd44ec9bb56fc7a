/**
 * The filer shell: from a line of text to a command's action, and from its result back to text.
 *
 * <pre>
 * terminal, socket   front ends; each gives the interpreter lines and a {@link cairn.shell.Console}
 * (this package)     finds the command, confirms, runs it, and turns exceptions into one line
 * parse, render      words into typed arguments; typed results into tables and JSON
 * system             the commands about the filer as a whole
 * </pre>
 *
 * <p>Gogo's language expands {@code $}, {@code *} and braces, and reads {@code 007} as a number. A
 * name must reach its command as typed, so a line that starts with a filer command is split by our
 * own tokenizer. Any other line is Gogo's, and there the filer's commands have the scope {@code
 * cairn}.
 *
 * <p>A command runs on the thread of its front end and holds no lock of the shell's, so one that
 * waits for a stalled disk delays no other.
 */
@NullMarked
@Capability(namespace = "org.apache.felix.gogo", name = "shell.implementation", version = "1.0.0")
package cairn.shell;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Capability;
