/**
 * Block trees, the one structure behind every file and every map.
 *
 * <p>A tree on disk never changes. A consistency point derives a new one with a {@link
 * cairn.fs.tree.TreeEditor}, which shares every block that it does not touch, so readers of the old
 * tree need no lock.
 *
 * <p>A {@link cairn.fs.tree.KeyTree} is a search tree that lives in the blocks of one file.
 */
@NullMarked
package cairn.fs.tree;

import org.jspecify.annotations.NullMarked;
