/**
 * Directories.
 *
 * <p>A directory is one file. Entry blocks and index nodes are appended to it as they are needed,
 * and stay until it is empty again. An entry never moves, so its byte offset is its cookie. A
 * directory of one block has no index.
 */
@NullMarked
package cairn.fs.directory;

import org.jspecify.annotations.NullMarked;
