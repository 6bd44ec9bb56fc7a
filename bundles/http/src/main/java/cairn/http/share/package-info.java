/** The directories that are served. Each is stored in its volume, and follows a rename. */
@NullMarked
package cairn.http.share;

import org.jspecify.annotations.NullMarked;
