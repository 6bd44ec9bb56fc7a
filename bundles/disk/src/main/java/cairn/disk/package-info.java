/**
 * Files and block devices as disks.
 *
 * <p>The home's {@code disks/} folder is the whole configuration: each entry is a disk of that
 * name, either a file or a link to a file or device elsewhere. What a disk is, as opposed to what
 * it is called, is in its label.
 *
 * <p>I/O goes through the C library and not through a channel, because an interrupt closes a
 * channel for every thread. It is direct where the host allows, since the filer has a cache of its
 * own. A thread inside a hung system call cannot be recalled, so a caller that has somewhere else
 * to turn uses a {@link cairn.disk.DeadlineDevice}, which risks threads of its own.
 *
 * <p>Scattered blocks go to the host together, through an {@link cairn.disk.IoQueue}.
 */
@NullMarked
package cairn.disk;

import org.jspecify.annotations.NullMarked;
