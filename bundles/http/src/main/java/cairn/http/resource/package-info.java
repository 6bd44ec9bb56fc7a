/**
 * From a URL to a file, and the changes that must happen whole or not at all.
 *
 * <p>A path is decoded once, into names that can be neither dots nor hold a slash, and is followed
 * down from its volume's root. Symbolic links are never followed, so no path leaves its share.
 */
@NullMarked
package cairn.http.resource;

import org.jspecify.annotations.NullMarked;
