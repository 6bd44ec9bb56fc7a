/**
 * The offline checker. It reads the last consistency point and the log, and changes nothing.
 *
 * <p>Its memory does not grow with the data. Most of what it checks is a pair of structures that
 * must point at each other, such as a directory entry and its inode's name, so it walks each side
 * and looks the other up. Only the question whether every block is used exactly once needs a bitmap
 * of its own; a {@link cairn.fs.check.Census} keeps one for a window of addresses, and walks the
 * trees again for each window.
 *
 * <p>Nothing that it reads is trusted. A structure that cannot be read or parsed is one finding,
 * and the check goes on with the next. One thread runs a check.
 */
@NullMarked
package cairn.fs.check;

import org.jspecify.annotations.NullMarked;
