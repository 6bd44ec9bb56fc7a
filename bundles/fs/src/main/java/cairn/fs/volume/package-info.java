/**
 * A volume as one request sees it: inodes and blocks through all the layers, and a {@link
 * cairn.fs.volume.Transaction} in which to change them.
 *
 * <p>A transaction changes only private copies. So a request can be given up at any point, for a
 * refusal, a block that is not in memory or a lack of space, and there is nothing to undo.
 */
@NullMarked
package cairn.fs.volume;

import org.jspecify.annotations.NullMarked;
