/** Reports of what changes in a directory or beneath it, whichever protocol changed it. */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.watch;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
