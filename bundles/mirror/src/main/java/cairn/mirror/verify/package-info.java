/**
 * Proves that a copy equals its source. Each side reads its own files as a client would and takes
 * its own SHA-256 digests, so nothing that the engines do or remember has a part in the verdict.
 *
 * <p>The source walks its snapshot and sends records; the destination looks each name up. Neither
 * sorts a directory, and neither holds more than the way down to where it is.
 */
@NullMarked
package cairn.mirror.verify;

import org.jspecify.annotations.NullMarked;
