/**
 * A policy that needs no marks: it adopts the large files that are overwritten at random and read
 * in sequence, and treats them, and marked files, as the shipped policy treats marked ones.
 *
 * <p>All its evidence comes with the question. Each consistency point says how many runs a file's
 * written blocks form, and how the file has been read. The {@link cairn.wipauto.Learner} adds that
 * up, and answers before those blocks are placed. So a file that has been read in sequence loses
 * nothing to its first burst of overwrites.
 *
 * <p>The policy is asked while the file system replays its log, when no volume can be read yet. The
 * adopted files are therefore listed in the node's home, by {@link cairn.wipauto.Notebook}. The
 * list is only a hint: if it is lost, it is learnt again. No inode is changed, so removing the
 * bundle leaves no trace in any volume.
 */
@NullMarked
package cairn.wipauto;

import org.jspecify.annotations.NullMarked;
