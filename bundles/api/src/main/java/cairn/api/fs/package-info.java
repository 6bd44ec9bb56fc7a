/** The one interface between protocol servers and files: requests on handles, and replies. */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.fs;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
