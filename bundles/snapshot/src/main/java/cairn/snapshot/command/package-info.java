/**
 * The {@code snap} commands. The file system keeps snapshots, guards them and compares their blocks
 * and inodes; here names become ids, changed inodes become paths, and a file is put back.
 */
@NullMarked
package cairn.snapshot.command;

import org.jspecify.annotations.NullMarked;
