/**
 * A transfer in a file, for a link that is too slow for a baseline or for none at all.
 *
 * <p>The file is one stream: a {@link cairn.mirror.archive.Manifest}, and then the answer that the
 * source would give for each snapshot. Retrieving is an ordinary update whose source is the file.
 */
@NullMarked
package cairn.mirror.archive;

import org.jspecify.annotations.NullMarked;
