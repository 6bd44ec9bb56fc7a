/**
 * How a bundle offers commands to administrators.
 *
 * <p>A bundle registers a {@link cairn.api.shell.CommandSet} service. Each {@link
 * cairn.api.shell.Command} in it is a description and an action. The description is all that a
 * front end needs to parse a line, complete it, print help, ask before data is destroyed, or
 * publish a schema. The action gets typed arguments and returns typed data, and never sees a
 * terminal.
 *
 * <p>An action returns one of:
 *
 * <ul>
 *   <li>a record, drawn as one line for each component, or as a JSON object;
 *   <li>a list or stream of records, drawn as a table, or as a JSON array;
 *   <li>a string, printed as it is, or as {@code {"message": ...}}. The empty string prints
 *       nothing.
 * </ul>
 *
 * <p>Components may be strings, numbers, booleans, enums, instants, durations, UUIDs, paths,
 * optionals, null, and lists, maps and records of these. The records need not be public. A
 * component {@code usedBytes} has the JSON key {@code used_bytes} and the heading {@code USED}: a
 * name that ends in {@code Bytes} or {@code BytesPerSecond} is drawn in binary units, and is an
 * exact number in JSON. An enum is drawn in lower case.
 *
 * <p>An action refuses by throwing {@link cairn.api.shell.CommandException}, whose message is the
 * one line that the administrator sees. The message of any other checked exception, and of an
 * {@link java.lang.IllegalArgumentException}, {@link java.lang.IllegalStateException} or {@link
 * cairn.api.storage.StorageException}, is shown in the same way. Anything else is a bug, and is
 * logged.
 */
@Export
@Version("0.1.0")
@NullMarked
package cairn.api.shell;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
