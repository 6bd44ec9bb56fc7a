/**
 * The engine of a volume mirror. It copies blocks by vvbn and knows nothing of files, so snapshots,
 * clones of files and deduplicated blocks share at the destination what they share at the source.
 *
 * <p>Blocks go in the order of their vvbns, so a position is one number. The root comes last.
 */
@NullMarked
package cairn.mirror.volume;

import org.jspecify.annotations.NullMarked;
