/**
 * The commands for aggregates, volumes and their space.
 *
 * <p>They see the file system only through {@link cairn.api.storage}, as a bundle outside it would.
 * Those that show something read its state in memory, and so still answer when the disks do not.
 */
@NullMarked
package cairn.fs.command;

import org.jspecify.annotations.NullMarked;
